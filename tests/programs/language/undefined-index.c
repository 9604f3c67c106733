// verdict: true
// An index out of bounds ends the run before the error.
#include "check.h"

int main(void) {
  int cells[4], index = __VERIFIER_nondet_int();
  cells[index] = 0;
  if (index < 0 || index > 3) reach_error();
}
