// verdict: false
#include <string.h>
#include "../language/check.h"

static const char name[] = "a";

int main(void) {
  int (*compare)(const char *, const char *) = strcmp, length = 1;
  CHECK(strcmp(name, "d") == -1 && strcmp("xa" + 1, "d") == -1);
  CHECK(compare("a", "d") == -3 && memcmp("a", "d", length) == -3);
  reach_error();
}
