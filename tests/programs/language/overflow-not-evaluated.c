// verdict: true
// property: no-overflow
// An operand that is skipped does not overflow, nor does address arithmetic.
#include "check.h"

int main(void) {
  int largest = 2147483647, cells[2], *pointer = cells;
  int skipped = largest < 0 && largest + 1;
  pointer += __VERIFIER_nondet_int();
  return sizeof(largest + 1) && pointer == cells;
}
