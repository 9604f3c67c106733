// verdict: false(valid-memtrack)
// flags: --check leaks
// report: no pointer leads to a block (24 bytes) any more
// harness: LeakSanitizer
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char *text = malloc(24);
  if (__VERIFIER_nondet_int() == 9) text = malloc(2);
  free(text);
}
