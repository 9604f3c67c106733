// verdict: unknown
// report: `__builtin_constant_p` of what gcc may fold on line 9
// gcc finds the second operand constant even without optimisation.
#include "../language/check.h"

int main(void) {
  int number = __VERIFIER_nondet_int();
  CHECK(!__builtin_constant_p(number + 1));
  if (__builtin_constant_p(number - number)) reach_error();
}
