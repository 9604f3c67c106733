#define _GNU_SOURCE
#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

unsigned long long checksum, expected_checksum(void);
int case_number(void), __posix_getopt(int, char *const *, const char *);
void reach_error(void), hint(double);
const unsigned short **__ctype_b_loc(void);
const int **__ctype_tolower_loc(void), **__ctype_toupper_loc(void);

static void mix(unsigned long long value) { checksum = checksum * 1000003 + value + 1; }
static void mix_sign(int value) { mix((value > 0) - (value < 0)); }
static void mix_offset(const void *pointer, const void *start) { mix(pointer ? (char *)pointer - (char *)start : -1); }
static void mix_bytes(const void *bytes, int size) { for (int i = 0; i < size; i++) mix(((unsigned char *)bytes)[i]); }
static void mix_real(double value) { if (value == value) mix((union { double real; long long bits; }){value}.bits); }

/* gcc does not fold what comes through these. */
static long long hidden(long long value) { return value; }
static double hidden_real(double value) { return value; }

struct item { int key; const char *name; };
struct pair { char tag; long long value; };

static int by_value(const void *left, const void *right) {
  mix(*(int *)left), mix(*(int *)right);
  return *(int *)left - *(int *)right;
}

static int by_key(const void *left, const void *right) { return ((struct item *)left)->key % 3 - ((struct item *)right)->key % 3; }
static int by_text(const void *left, const void *right) { return strcmp(*(char **)left, *(char **)right); }

static int format(char *to, size_t size, const char *format, ...) {
  va_list list, copy;
  va_start(list, format);
  va_copy(copy, list);
  mix(vsnprintf(0, 0, format, copy));
  va_end(copy);
  char *block;
  va_copy(copy, list);
  mix(vasprintf(&block, format, copy)), mix_bytes(block, strlen(block));
  va_end(copy);
  int length = vsnprintf(to, size, format, list);
  va_end(list);
  return length;
}

static void take_one(char kind, va_list *list) {
  if (kind == 'i') mix(va_arg(*list, int));
  if (kind == 'u') mix(va_arg(*list, unsigned long));
  if (kind == 'l') mix(va_arg(*list, long long));
  if (kind == 'd') mix_real(va_arg(*list, double));
  if (kind == 's') mix(strlen(va_arg(*list, char *)));
  if (kind == 'p') mix(va_arg(*list, struct pair).value);
}

static void take_all(const char *kinds, va_list given) {
  va_list list;
  va_copy(list, given);
  while (*kinds) take_one(*kinds++, &list);
  va_end(list);
}

static void take_twice(const char *kinds, ...) {
  for (int turn = 0; turn < 2; turn++) {
    va_list list;
    va_start(list, kinds);
    take_all(kinds, list);
    va_end(list);
  }
}

static int sum_down(int count, ...) {
  va_list list;
  va_start(list, count);
  int first = va_arg(list, int), rest = count ? sum_down(count - 1, first + 1, count) : 0;
  return rest + first * va_arg(list, int);
}

static int flag;
static const struct option names[] = {{"all", 0, &flag, 5}, {"bind", 1, 0, 'b'}, {"bin", 2, 0, 'B'}, {"alloc", 0, &flag, 5}, {0}};

static void mix_option(int letter) {
  mix(letter), mix(optind), mix(optopt), mix(flag);
  if (optarg) mix_bytes(optarg, strlen(optarg));
}

static jmp_buf outer;
static void release(int *tag) { mix(*tag); }
static void jump_out(jmp_buf to, int value) { int tag __attribute__((cleanup(release))) = 77; longjmp(to, value); }
static void jump_from_depth(jmp_buf to, int depth) { depth ? jump_from_depth(to, depth - 1) : longjmp(to, 9); mix(5); }

static int catch_at_depth(jmp_buf *to, int depth, int level) {
  jmp_buf own;
  if (setjmp(own)) return depth;
  if (!depth) longjmp(*to, 1);
  return 10 * catch_at_depth(depth == level ? &own : to, depth - 1, level) + 1;
}

static void first_handler(void) { mix(101); }
static void second_handler(void) { mix(102); atexit(first_handler); }

__attribute__((constructor)) static void start_third(void) { mix(3); }
__attribute__((constructor(300))) static void start_second(void) { mix(2); }
__attribute__((constructor(200))) static void start_first(void) { mix(1); }
__attribute__((constructor)) static void start_fourth(void) { mix(4); }
__attribute__((destructor)) static void end_second(void) { mix(6); }
__attribute__((destructor(200))) static void end_last(void) { if (checksum == expected_checksum()) reach_error(); }
__attribute__((destructor)) static void end_first(void) { mix(errno); }
