// verdict: false(valid-memtrack)
// flags: --check leaks
// report: at-the-end-of-a-block.c:13:3
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  while (__VERIFIER_nondet_int()) {
    int *cell = malloc(sizeof *cell);
    if (__VERIFIER_nondet_int()) {
      free(cell);
      continue;
    }
  }
}
