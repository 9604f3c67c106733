// verdict: false(valid-deref)
// flags: --check memory
// report: a write of 4 bytes at offset 40 of a block (40 bytes)
// report: allocated at
// harness: heap-buffer-overflow
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int count = __VERIFIER_nondet_int();
  if (count != 10) return 0;
  int *samples = malloc(count * sizeof *samples);
  for (int i = 0; i <= count; i++) samples[i] = i;
}
