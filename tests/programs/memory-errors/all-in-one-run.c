// verdict: false(unreach-call)
// flags: --check all
#include <stdlib.h>
#include <assert.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  int *cell = calloc(1, sizeof *cell);
  *cell = __VERIFIER_nondet_bool() + 1;
  assert(*cell == 1);
  free(cell);
}
