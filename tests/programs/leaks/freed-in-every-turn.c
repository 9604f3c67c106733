// verdict: true
// flags: --check all
#include <stdlib.h>
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  for (;;) {
    unsigned size = __VERIFIER_nondet_uint() % 100 + 1;
    char *scratch = malloc(size);
    scratch[size - 1] = 0;
    free(scratch);
  }
}
