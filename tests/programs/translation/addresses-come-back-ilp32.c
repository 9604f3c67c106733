// verdict: false
// flags: --data-model ILP32
// A pointer that wraps out of its object is valid again once it is back inside.
#include "../language/check.h"

struct record { char tag; char name[4]; };

int main(void) {
  char letters[4] = "abc";
  volatile unsigned back = -1;
  CHECK(*(letters + 0x80000000u + 0x80000001u) == 'b');
  char *before = letters + back;
  CHECK(before[2] == 'b' && before + 1 == letters);
  struct record record = {'t', "xyz"};
  char *name = record.name, *tag = name + back;
  CHECK(tag == &record.tag);
  reach_error();
}
