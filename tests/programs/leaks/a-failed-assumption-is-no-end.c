// verdict: true
// flags: --spec valid-memcleanup
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
void __VERIFIER_assume(int);
int main(void) {
  char *text = malloc(4);
  __VERIFIER_assume(__VERIFIER_nondet_int());
  free(text);
}
