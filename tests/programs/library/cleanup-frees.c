// verdict: true
// flags: --check all
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static void release(char **block) { free(*block); }
int main(void) {
  __attribute__((cleanup(release))) char *first = malloc(4);
  if (__VERIFIER_nondet_int()) return 1;
  char *second __attribute__((cleanup(release))) = malloc(4);
  *first = *second = 0;
}
