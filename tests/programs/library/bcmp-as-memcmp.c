// verdict: false
// flags: --data-model ILP32
// gcc treats `bcmp` as `memcmp`: one byte gives a difference, and two literals give a sign.
#include <strings.h>
#include "../language/check.h"

int main(void) {
  char left[] = "ab", right[] = "ae";
  CHECK(bcmp(left + 1, right + 1, 1) == -3 && bcmp("ab", "ae", 2) == -1);
  reach_error();
}
