// verdict: unknown
// The address of an object is not known.
#include "check.h"

int main(void) {
  int value;
  if ((unsigned long)&value % 64 == 0) reach_error();
}
