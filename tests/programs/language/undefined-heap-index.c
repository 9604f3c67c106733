// verdict: true
// A block has the size that it was given.
#include "check.h"
#include <stdlib.h>

int main(void) {
  int count = __VERIFIER_nondet_int(), index = __VERIFIER_nondet_int();
  CHECK(count > 0 && count < 100);
  int *cells = malloc(count * sizeof(int));
  cells[index] = 0;
  if (index < 0 || index >= count) reach_error();
}
