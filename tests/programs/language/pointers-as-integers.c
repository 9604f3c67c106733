// verdict: false
// An address survives in an integer that is as wide as a pointer.
#include "check.h"
#include <stdint.h>

struct pair { int first, second; };

int main(void) {
  struct pair pair = {1, 2}, *none = 0;
  uintptr_t start = (uintptr_t)&pair, member = start + sizeof(int), other = 16;
  *(int *)member = 5;
  CHECK(pair.second == 5 && member != start && member - 4 == start && start != 0);
  uintptr_t offset = (uintptr_t)none;
  offset = offset + 4;
  CHECK(offset == 4 && offset * 2 == 8 && ((struct pair *)(member - offset))->first == 1);
  CHECK(other + 1 == 17);
  other = start;
  CHECK((void *)other == &pair);
  reach_error();
}
