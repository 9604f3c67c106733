// verdict: false(valid-free)
// flags: --check memory
// report: double free
// harness: attempting double-free
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char *text = strdup("a");
  free(text);
  if (__VERIFIER_nondet_int() == 41) free(text);
}
