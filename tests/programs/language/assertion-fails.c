// verdict: false
// Without a property file, a failing `assert` is an error.
#include "check.h"
#include <assert.h>

int main(void) {
  assert(__VERIFIER_nondet_int() != 3);
}
