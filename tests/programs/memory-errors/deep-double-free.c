// verdict: false(valid-free)
// flags: --check memory
#include <stdlib.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  char *block = malloc(1);
  unsigned users = 1;
  while (__VERIFIER_nondet_bool()) users++;
  if (users == 0) free(block);
  free(block);
}
