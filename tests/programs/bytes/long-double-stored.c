// verdict: false
// A `long double` has a size, and can be stored and copied.
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include "../language/check.h"

struct cell { char tag; long double real; int count; };
union aligned { long double widest; unsigned short words[5]; };

int main(void) {
  CHECK(sizeof(struct cell) == 48 && offsetof(struct cell, real) == 16 && _Alignof(long double) == 16);
  struct cell first = {'r', -1.5L, 3}, *second = malloc(2 * sizeof *second);
  second[1] = first;
  long double kept = second[1].real;
  union aligned both = {0};
  CHECK(both.words[4] == 0 && second[1].count == 3);
  both.widest = kept;
  CHECK(both.words[4] == 0xbfff && both.words[3] == 0xc000);
  both.widest = 6;
  CHECK(both.words[4] == 0x4001 && both.words[3] == 0xc000);
  float narrow;
  narrow = 1.25L;
  CHECK(narrow == 1.25f);
  reach_error();
}
