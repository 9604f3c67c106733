// Visits each IPv4 address of a range. A wider counter can pass any last address.
#include <stdint.h>
uint32_t __VERIFIER_nondet_uint(void);

int main(void) {
  uint32_t first = __VERIFIER_nondet_uint();
  uint32_t last = __VERIFIER_nondet_uint();
  for (uint64_t address = first; address <= last; address++) {
    // Probe the address.
  }
  return 0;
}
