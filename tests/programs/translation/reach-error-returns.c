// verdict: false
// property: no-overflow
// Under another property, reach_error is a function like any other.
#include "../language/check.h"

int main(void) {
  reach_error();
  return __VERIFIER_nondet_int() + 1;
}
