// verdict: false(valid-memcleanup)
// flags: --spec valid-memcleanup
// report: the run ends without freeing a block (4 bytes)
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char *text = malloc(4);
  if (__VERIFIER_nondet_int() == 2) abort();
  free(text);
}
