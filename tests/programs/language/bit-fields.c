// verdict: false
// Bit-fields wrap, promote, and lie where gcc puts them.
#include "check.h"

struct flags { unsigned low : 3; int sign : 2; _Bool set : 1; unsigned : 2; unsigned high : 8; };

int main(void) {
  union { struct flags flags; unsigned short bits; } both = {.bits = 0};
  struct flags flags = {9, 3, 4, 255};
  CHECK(flags.low == 1 && flags.sign == -1 && flags.set == 1 && flags.low - 2 < 0);
  CHECK(++flags.high == 0 && (flags.low = 15) == 7);
  both.flags.sign = -2;
  both.flags.high = 0xab;
  CHECK(both.bits == 0xab10);
  reach_error();
}
