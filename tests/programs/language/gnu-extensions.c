// verdict: false
// The GNU C and the C89 that the parser needs rewritten.
#include "check.h"

#define LARGER(a, b) ({ __typeof__(a) left = (a); __auto_type right = (b); left > right ? left : right; })

static calls;
next() { return ++calls; }
scaled(value, factor) char value; float factor; { return value * factor; }

int main(void) {
  const step = 2;
  CHECK((next() ?: 9) == 1 && (0 ?: step) == 2);
  CHECK(LARGER(next(), 1) == 2 && scaled(259, 1.5) == 4 && later(1) == 2);
  switch (step) {
  case 2:
    calls = 0;
    __attribute__((fallthrough));
  default:
    int inner = 1;
    calls += inner;
  done:
  }
  CHECK(__builtin_expect(calls == 1, 1) && __builtin_popcount(0xf1) == 5 && __func__[0] == 'm');
  CHECK(__builtin_clz(0x100) == 23 && __builtin_ctz(0x140) == 6);
  CHECK(_Generic(1L, int: 0, long: 1) && __extension__ 1);
  reach_error();
}

int later(int value) { return value + 1; }
