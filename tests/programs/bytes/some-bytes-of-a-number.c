// verdict: true
// A copy whose length varies takes some bytes of a number, and leaves the others.
#include <assert.h>
#include <stdint.h>
#include <string.h>
unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned char tail[4] = {1, 2, 3, 4};
  uint32_t word = 0, length = __VERIFIER_nondet_uint() % 4;
  memcpy(&word, tail, length);
  assert(word == (0x04030201 & ((1u << 8 * length) - 1)));
}
