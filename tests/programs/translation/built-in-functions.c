// verdict: false
// Where gcc puts its own code in the place of a call, the result is gcc's and not glibc's.
#include "../language/check.h"
#include <string.h>

int isdigit(int);

int main(void) {
  char early[] = "b", late[] = "y";
  CHECK(strcmp("b", "y") == -1 && memcmp("yes", "bad", 3) == 1 && memcmp("y", "y", 1) == 0);
  CHECK(strncmp("yes", "bad", 3) > 0);
  CHECK(strcmp(early, late) == 'b' - 'y');
  volatile int seven = '7';
  CHECK(isdigit(seven) == 1 && __builtin_isdigit(seven) == 1 && !isdigit(seven + 3));
  if (seven) __asm__ volatile("" ::: "memory");
  reach_error();
}
