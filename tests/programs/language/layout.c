// verdict: false
// Padding, packing, alignment and flexible members.
#include "check.h"
#include <stddef.h>

struct plain { char letter; long word; short half; };
struct __attribute__((packed)) packed { char letter; int number; };
struct trailing { char letter; int number; } __attribute__((packed));
struct aligned { char letter; int number __attribute__((aligned(16))); };
#pragma pack(push, 2)
struct pragma { char letter; long word; };
#pragma pack(pop)
struct flexible { short length; int items[]; };
struct nested { int first; union { char letter; struct { short low, high; }; }; int last[3]; };
struct wide { char first; _Alignas(8) char second; };
typedef int byte __attribute__((mode(QI)));

int main(void) {
  CHECK(sizeof(struct plain) == 24 && _Alignof(struct plain) == 8);
  CHECK(sizeof(struct packed) == 5 && sizeof(struct trailing) == 5);
  CHECK(sizeof(struct aligned) == 32 && sizeof(struct pragma) == 10);
  CHECK(sizeof(struct flexible) == 4 && sizeof(byte) == 1);
  CHECK(offsetof(struct nested, high) == 6 && offsetof(struct nested, last[2]) == 16);
  CHECK((size_t)&((struct plain *)0)->half == 16);
  struct plain;
  struct plain *inner;
  struct plain { char only; };
  CHECK(sizeof *inner == 1 && sizeof(struct wide) == 16);
  reach_error();
}
