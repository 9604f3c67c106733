// verdict: false
// Integers share their bytes, and other members can take turns.
#include "check.h"

union word { unsigned whole; unsigned char bytes[4]; struct { short low, high; }; };
struct value { int kind; union { long number; const char *text; double real; }; };

int main(void) {
  union word word = {0x80402010}, copy;
  CHECK(word.bytes[0] == 0x10 && word.low == 0x2010 && word.high < 0);
  for (int index = 0; index < 3; index++) word.bytes[index] = index;
  copy = word;
  CHECK(copy.whole == 0x80020100);
  long wide = -2;
  CHECK(((unsigned char *)&wide)[7] == 255 && *(unsigned long *)&wide > 0);
  struct value values[3] = {{0, {.number = 5}}, {1, {.text = "text"}}, {2, {.real = 0.5}}};
  struct value moved = values[1];
  values[1] = values[2];
  CHECK(values[0].number == 5 && moved.text[2] == 'x' && values[1].real == 0.5);
  reach_error();
}
