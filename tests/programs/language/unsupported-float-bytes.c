// verdict: unknown
// The bits of a float are not those of an integer that was stored before.
#include "check.h"

int main(void) {
  union { float real; int bits; } both = {.bits = 0};
  both.real = 1;
  if (both.bits) reach_error();
}
