// verdict: false
// flags: --data-model ILP32
#include "../language/check.h"

struct cell { char tag; long double real; int count; };

int main(void) {
  struct cell first = {'r', 2.0, 3}, second = first;
  CHECK(sizeof first == 20 && second.count == 3 && ((unsigned char *)&second)[13] == 0x40);
  reach_error();
}
