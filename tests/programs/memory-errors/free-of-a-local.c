// verdict: false(valid-free)
// flags: --check memory
// report: `local` (4 bytes), which is not on the heap
#include <stdlib.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  int local, *either = __VERIFIER_nondet_bool() ? &local : malloc(4);
  free(either);
}
