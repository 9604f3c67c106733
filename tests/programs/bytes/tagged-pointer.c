// verdict: true
// flags: --check assertions,memory
// A tag in the low bits comes off again, at any address.
#include <assert.h>
#include <stdint.h>
int __VERIFIER_nondet_int(void);

struct slot { uintptr_t word; };

int main(void) {
  int red = 1, black = 2, is_red = __VERIFIER_nondet_int() != 0;
  struct slot slot = {(uintptr_t)(is_red ? &red : &black) | is_red};
  assert(*(int *)(slot.word & ~(uintptr_t)3) == 2 - (slot.word & 1));
}
