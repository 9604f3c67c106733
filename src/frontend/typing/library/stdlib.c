/* <stdlib.h> and <inttypes.h>, without the conversions of strings. */

int abs(int value) { return value < 0 ? -value : value; }
long labs(long value) { return value < 0 ? -value : value; }
long long llabs(long long value) { return value < 0 ? -value : value; }
long long imaxabs(long long value) { return llabs(value); }

struct div_t { int quot, rem; };
struct ldiv_t { long quot, rem; };
struct lldiv_t { long long quot, rem; };

struct div_t div(int left, int right) { return (struct div_t){left / right, left % right}; }
struct ldiv_t ldiv(long left, long right) { return (struct ldiv_t){left / right, left % right}; }
struct lldiv_t lldiv(long long left, long long right) { return (struct lldiv_t){left / right, left % right}; }

void *reallocarray(void *block, size_t count, const size_t size) {
  if (!size || count <= (size_t)-1 / size) return realloc(block, count * size);
  __builtin_set_errno(ENOMEM);
  return 0;
}

int posix_memalign(void **block, const size_t alignment, const size_t size) {
  if (alignment < sizeof *block || alignment & alignment - 1) return EINVAL;
  void *allocated = aligned_alloc(alignment, size);
  if (allocated) *block = allocated;
  return allocated ? 0 : ENOMEM;
}

void srandom(unsigned seed) {}

long random(void) {
  __builtin_assumption("`random` returns any value from 0 to RAND_MAX, whatever the seed.");
  return __builtin_input("random", 31, 0);
}

/* Sorting and searching make the same comparisons as glibc's, in the same order. */

typedef int comparison(const void *, const void *);

void *bsearch(const void *key, const void *items, size_t count, const size_t size, comparison *compare) {
  size_t low = 0, high = count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    void *item = __builtin_element(items, middle, size);
    int order = compare(key, item);
    if (!order) return item;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return 0;
}

/* The item that an element is, or else points to. */
static void *item_at(void *items, size_t index, const size_t size, const int is_indirect) {
  void *element = __builtin_element(items, index, size);
  if (is_indirect) return *(void **)element;
  return element;
}

/* Merges two sorted runs. No loop's length depends on the items, so all runs keep in step. */
static void merge(void *items, void *buffer, size_t low, size_t middle, size_t high, const size_t size, const int is_indirect, comparison *compare) {
  for (size_t next = low, left = low, right = middle; next < high; next++) {
    int takes_left = right == high || left < middle && compare(item_at(items, left, size, is_indirect), item_at(items, right, size, is_indirect)) <= 0;
    memcpy(__builtin_element(buffer, next, size), __builtin_element(items, takes_left ? left++ : right++, size), size);
  }
  for (size_t next = low; next < high; next++)
    memcpy(__builtin_element(items, next, size), __builtin_element(buffer, next, size), size);
}

/* Merge sort from the top down. In place of recursion, two stacks of bits say for each range around
   the current one whether its length is odd, and whether its first half is done. */
static void merge_sort(void *items, const size_t count, const size_t size, const int is_indirect, comparison *compare) {
  void *buffer = __builtin_alloca(count * size);
  for (size_t low = 0, length = count, is_odd = 0, is_half_done = 0;;) {
    for (; length > 1; length /= 2) is_odd = is_odd * 2 + length % 2, is_half_done *= 2;
    for (; is_half_done % 2; is_odd /= 2, is_half_done /= 2) {
      size_t first_half = length - is_odd % 2;
      merge(items, buffer, low - first_half, low, low + length, size, is_indirect, compare);
      low -= first_half, length += first_half;
    }
    if (length == count) return;
    low += length, length += is_odd % 2, is_half_done++;
  }
}

/* glibc sorts pointers to large items, and moves the items only at the end. */
void qsort(void *items, const size_t count, const size_t size, comparison *compare) {
  __builtin_assumption("`qsort` is glibc's merge sort, which keeps equal items in their order.");
  if (count < 2) return;
  if (size <= 32) return merge_sort(items, count, size, 0, compare);
  void **order = __builtin_alloca(count * sizeof *order), *sorted = __builtin_alloca(count * size);
  for (size_t next = 0; next < count; next++) order[next] = __builtin_element(items, next, size);
  merge_sort(order, count, sizeof *order, 1, compare);
  for (size_t next = 0; next < count; next++) memcpy(__builtin_element(sorted, next, size), order[next], size);
  for (size_t next = 0; next < count; next++)
    memcpy(__builtin_element(items, next, size), __builtin_element(sorted, next, size), size);
}

typedef void exit_handler(void);

static exit_handler *exit_handlers[32];
static unsigned exit_handler_count;

int atexit(exit_handler *handler) {
  if (exit_handler_count >= 32) __builtin_unsupported("more than 32 handlers for `atexit`");
  exit_handlers[exit_handler_count++] = handler;
  return 0;
}

static void run_exit_handlers(void) {
  while (exit_handler_count) exit_handlers[--exit_handler_count]();
}

static void refuse_exit_handlers(void) {
  if (exit_handler_count) __builtin_unsupported("`atexit` in a destructor");
}
