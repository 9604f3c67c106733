// verdict: false(valid-deref)
// flags: --check memory
// report: use after free: a write of 8 bytes at offset 8 of a block (16 bytes)
// report: the one that counts
// not: perhaps freed
// harness: heap-use-after-free
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  long *block = malloc(16);
  if (__VERIFIER_nondet_int() != 3) { free(block); return 0; }
  free(block); // the one that counts
  block[1] = 0;
}
