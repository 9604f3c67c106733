// verdict: false(valid-memtrack)
// flags: --check leaks
// report: return -1;
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int store(int number) {
  int *cell = malloc(sizeof *cell);
  if (number < 0)
    return -1;
  free(cell);
  return 0;
}
int main(void) { return store(__VERIFIER_nondet_int()); }
