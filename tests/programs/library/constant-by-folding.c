// verdict: unknown
// report: a built-in leaves open on line 9
// gcc finds the second operand constant even without optimisation.
#include "../language/check.h"

int main(void) {
  int number = __VERIFIER_nondet_int();
  CHECK(!__builtin_constant_p(number + 1));
  if (__builtin_constant_p(number - number)) reach_error();
}
