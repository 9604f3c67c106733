// verdict: false
// The ways to write an alignment, and the operands that `sizeof` does not evaluate.
#include "../language/check.h"

struct hexadecimal { char before; char aligned __attribute__((aligned(0x10))); };
struct bracketed { char before; char aligned __attribute__((aligned((8u)))); };
// gcc is asked about this layout in a file in which `main` has another name.
struct __attribute__((packed)) main { char before; int main; };
struct flags { unsigned spare : 3, main : 2; };

static char buffer[8] __attribute__((aligned(sizeof(long))));

int main(void) {
  CHECK(sizeof(struct hexadecimal) == 32 && sizeof(struct bracketed) == 16);
  CHECK(sizeof(struct main) == 5 && (struct flags){.main = 3}.main == 3);
  CHECK(buffer[7] == 0);
  int length = 2;
  CHECK(sizeof(int (*)[length++]) == sizeof(void *));
  CHECK(_Alignof(int[length++]) == 4 && length == 2);
  CHECK(sizeof(int[length++]) == 8);
  CHECK(length == 3);
  reach_error();
}
