// verdict: false
// flags: --data-model ILP32
// An attribute or a pragma applies to just what gcc applies it to.
#include "../language/check.h"

__attribute__((packed)) struct loose { char tag; int value; };
struct __attribute__((packed)) tight { char tag; int value; unsigned low : 3, high : 13; };
#pragma pack(push, 2)
struct late { char tag; int value;
#pragma pack(pop)
};
struct counter { char tag; _Atomic long long total; };
typedef __attribute__((mode(QI))) unsigned byte;

int returns(void) { return 1; }
__attribute__((noreturn)) void never(void);
int narrow(__attribute__((mode(QI))) int value) { return value; }

int main(void) {
  CHECK(sizeof(struct loose) == 8 && sizeof(struct tight) == 7 && sizeof(struct late) == 8);
  CHECK(sizeof(struct counter) == 16 && sizeof(byte) == 1 && narrow(257) == 1 && returns());
  CHECK(__alignof__(double) == 8 && _Alignof(double) == 4 && __alignof__(struct { double d; }) == 4);
  CHECK(sizeof(struct { char first : 2; struct { short second : 9; }; }) == 4);
  reach_error();
}
