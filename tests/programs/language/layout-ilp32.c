// verdict: false
// flags: --data-model ILP32
// The sizes and offsets of 32-bit x86.
#include "check.h"
#include <stddef.h>

struct mixed { char letter; long long wide; long word; void *pointer; };
struct bits { char letter; long long field : 40; int : 0; short last; };

int main(void) {
  CHECK(sizeof(struct mixed) == 20 && offsetof(struct mixed, wide) == 4);
  CHECK(sizeof(struct bits) == 12 && offsetof(struct bits, last) == 8);
  CHECK(!(-1L < 1u) && sizeof(size_t) == 4);
  reach_error();
}
