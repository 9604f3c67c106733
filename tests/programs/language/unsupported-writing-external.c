// verdict: unknown
// A function without a body could write through its argument.
#include "check.h"

void fill(int *);

int main(void) {
  int value = 0;
  fill(&value);
  if (value) reach_error();
}
