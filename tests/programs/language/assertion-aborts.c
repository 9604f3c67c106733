// verdict: true
// property: unreach-call
// Under `unreach-call`, a failing `assert` only aborts.
#include "check.h"
#include <assert.h>

int main(void) {
  assert(__VERIFIER_nondet_int() != 3);
}
