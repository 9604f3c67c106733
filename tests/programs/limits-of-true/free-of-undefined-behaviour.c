// verdict: true
// report: Undefined behaviour: none
// report: Not checked: leaks, termination
// not: nreached
// not: Assumed
// not: warning
#include <assert.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  int filled[8], count = 0;
  while (count < 8 && __VERIFIER_nondet_bool()) filled[count++] = 1;
  assert(count <= 8);
}
