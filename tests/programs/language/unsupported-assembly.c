// verdict: unknown
// Assembly could do anything.
#include "check.h"

int main(void) {
  int value = 0;
  __asm__("incl %0" : "+r"(value));
  if (value) reach_error();
}
