// verdict: false
// Enumerations, scopes and _Generic.
#include "../language/check.h"

typedef enum sign sign;
sign flip(sign *);
enum sign { MINUS = -1, PLUS = 1 };
sign flip(sign *old) { return -*old; }

enum wide { HALF = 0x80000000, DOUBLED = HALF * 2, FULL = 0x100000000 };
enum __attribute__((mode(HI))) port { HTTP = 80 };
enum colour { RED };
enum fruit { APPLE };
typedef struct { int hidden; } untagged;
struct holder { untagged; char only; };
struct wide_bits { unsigned long long count : 36; } bits;

#define KIND(value) _Generic(value, char: 1, signed char: 2, enum colour: 3, const int: 4, \
  const int *: 5, volatile int *: 6, int *: 7, int (*)[]: 8, default: 0)

int main(void) {
  sign plus = PLUS;
  CHECK(flip(&plus) < 0 && DOUBLED == 0 && sizeof(HALF) == 8 && sizeof(enum port) == 2);
  CHECK(sizeof(struct holder) == 1 && sizeof(bits.count + 1) == 8);
  struct { const int fixed; volatile int changing; int plain[2]; } all = {0};
  CHECK(KIND("a"[0]) == 1 && KIND((signed char)1) == 2 && KIND(all.fixed) == 0);
  CHECK(KIND(1u) == 3 && KIND((enum fruit)0) == 0 && KIND(&all.plain) == 8);
  CHECK(KIND(&all.fixed) == 5 && KIND(&all.changing) == 6 && KIND(all.plain) == 7);
  CHECK(KIND(plus ? all.plain : &all.fixed) == 5);
  while (sizeof(enum { RED = 5 }) == 0) {}
  switch (sizeof(enum { APPLE = 6 })) {}
  CHECK(RED == 0 && APPLE == 0);
  _Atomic int ticket = 2147483647;
  ticket++;
  CHECK(ticket < 0);
  reach_error();
}
