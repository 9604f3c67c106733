// verdict: true
// property: termination
// A signed shift wraps, and one by the width ends the run, also where integers are unbounded.
#include "../language/check.h"

int main(void) {
  for (int mask = 1; mask; mask <<= 1) {}
  int count = __VERIFIER_nondet_int();
  if (count < 32) return 0;
  volatile int result = count & 1 ? 1 << count : 8 >> count;
  for (;;) {}
}
