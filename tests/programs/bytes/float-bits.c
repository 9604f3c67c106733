// verdict: false
// The bits of a float, through a union, a cast and memcpy, whole and in pieces.
#include <stdint.h>
#include <string.h>
#include "../language/check.h"

int main(void) {
  union { float real; uint32_t bits; } single = {.real = -1.5f};
  CHECK(single.bits == 0xbfc00000);
  single.bits &= 0x7fffffff;
  CHECK(single.real == 1.5f);
  union { double real; struct { uint32_t low, high; } words; float halves[2]; } pair = {2.0};
  CHECK(pair.words.high == 0x40000000 && pair.words.low == 0 && pair.halves[1] == 2.0f);
  double values[2] = {0.0, -0.0};
  unsigned char *bytes = (unsigned char *)values;
  for (int i = 0; i < 16; i++) CHECK(bytes[i] == (i == 15 ? 0x80 : 0));
  uint64_t boxed = 0xfff8000000000123, copy;
  double nan;
  memcpy(&nan, &boxed, sizeof nan);
  double same = nan;
  memcpy(&copy, &same, sizeof copy);
  CHECK(nan != nan && copy == boxed);
  reach_error();
}
