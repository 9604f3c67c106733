// verdict: true
// flags: --check leaks
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
_Noreturn void die(const char *);
void fail(int status, ...) { exit(status); }
int main(void) {
  if (__VERIFIER_nondet_int()) die(calloc(4, 1));
  fail(1, malloc(4));
}
