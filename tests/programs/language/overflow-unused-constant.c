// verdict: false
// property: no-overflow
// An overflow counts though it is constant and its value is not used.
#include "check.h"

int main(void) {
  int unused = 2147483647 + 1;
}
