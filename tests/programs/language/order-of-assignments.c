// verdict: unknown
// The increment and the assignment have no order.
#include "check.h"

int main(void) {
  int value = 0;
  value = value++ + 1;
  if (value == 1) reach_error();
}
