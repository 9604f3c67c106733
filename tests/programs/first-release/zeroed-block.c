// verdict: false
// The stored certificate does not say that the block is not null.
#include <stdlib.h>
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  int length = __VERIFIER_nondet_int();
  if (length < 1) return 0;
  int *cells = calloc(length, sizeof *cells);
  for (int index = 0; index < length; index++) cells[index] = index;
  if (length > 1000000 && cells[length - 1] == length - 1) reach_error();
}
