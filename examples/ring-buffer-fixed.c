// The writer of a ring buffer keeps a slot number, and the reader works it out from a count.
// They always agree, since the capacity divides 2^32.
#include <stdbool.h>
#include <stdint.h>
void reach_error(void);
bool __VERIFIER_nondet_bool(void);

#define CAPACITY 16

int main(void) {
  uint32_t written = 0, slot = 0;
  for (;;) {
    bool has_message = __VERIFIER_nondet_bool();
    if (has_message) {
      written++;
      slot = (slot + 1) % CAPACITY;
    }
    if (written % CAPACITY != slot) reach_error();
  }
}
