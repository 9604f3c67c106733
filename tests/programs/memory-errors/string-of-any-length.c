// verdict: true
// flags: --check memory
#include <stdlib.h>
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int size = __VERIFIER_nondet_int();
  if (size < 1) return 0;
  char *from = malloc(size), *to = alloca(size);
  from[size - 1] = 0;
  strcpy(to, from);
  free(from);
}
