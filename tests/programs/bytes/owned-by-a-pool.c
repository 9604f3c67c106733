// verdict: true
// Only a pointer into the pool lies between its ends.
#include <assert.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);

static long pool[4];

int main(void) {
  int is_pooled = __VERIFIER_nondet_int() != 0;
  long *item = is_pooled ? &pool[2] : malloc(sizeof *item);
  assert((item >= pool && item < pool + 4) == is_pooled);
}
