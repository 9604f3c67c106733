// verdict: false
// Bytes that no pointer gave make a pointer that can be compared.
#include <string.h>
#include "../language/check.h"

int main(void) {
  union { long number; void *pointer; } both = {5};
  CHECK(both.pointer == (void *)5);
  memset(&both, 0xff, sizeof both);
  CHECK(both.pointer == (void *)-1);
  reach_error();
}
