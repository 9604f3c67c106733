// verdict: false
// A copy moves all that is stored in its bytes, whatever the types of its pointers say.
#include "../language/check.h"
#include <stdlib.h>
#include <string.h>

struct flagged { _Bool is_set; unsigned char rest[]; };
union either { _Bool truth; short number; };
union slot { long long whole; unsigned char bytes[8]; };
struct item { char *name; double weight; short count; };

void exchange(void *left, void *right, size_t size) {
  unsigned char spare[sizeof(struct item)];
  memcpy(spare, left, size), memcpy(left, right, size), memcpy(right, spare, size);
}

int main(void) {
  struct flagged *from = malloc(3), *to = malloc(3);
  from->is_set = 1, from->rest[0] = 200, from->rest[1] = 6;
  memcpy(to, from, 3);
  CHECK(to->is_set && to->rest[0] == 200 && to->rest[1] == 6);

  union either source = {.number = 0x1234}, copy = source;
  CHECK(copy.number == 0x1234);

  union slot first, second;
  double real = -2.5, real_again;
  int target = 4, *pointer = &target, *pointer_again;
  memcpy(&first, &real, sizeof real), second = first, memcpy(&real_again, &second, sizeof real);
  memcpy(&first, &pointer, sizeof pointer), second = first;
  memcpy(&pointer_again, &second, sizeof pointer);
  CHECK(real_again == -2.5 && pointer_again == &target);

  struct item apple = {"apple", 0.25, 3}, pear = {"pear", 0.5, 4};
  exchange(&apple, &pear, sizeof apple);
  CHECK(apple.name[0] == 'p' && apple.weight == 0.5 && pear.count == 3 && pear.name[4] == 'e');

  struct item moved;
  for (size_t index = 0; index < sizeof moved; index++)
    memcpy((char *)&moved + index, (char *)&pear + index, 1);
  CHECK(moved.name == pear.name && moved.weight == 0.25);
  reach_error();
}
