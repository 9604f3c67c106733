// verdict: false
// flags: --data-model ILP32
// With 32 bits glibc gives only the sign of a comparison, but gcc itself subtracts single bytes.
#include "../language/check.h"
#include <string.h>

int main(void) {
  char early[] = "bad", late[] = "yes";
  CHECK(strcmp(early, late) == -1 && strncmp(late, early, 3) == 1 && memcmp(late, early, 3) == 1);
  CHECK(strcmp(early, "") == 'b' && memcmp(late, early, 1) == 'y' - 'b');
  reach_error();
}
