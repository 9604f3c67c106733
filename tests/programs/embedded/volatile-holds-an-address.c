// verdict: false
// flags: --volatile input
#include <stdint.h>

int main(void) {
  int buffer;
  volatile uintptr_t position = (uintptr_t)&buffer;
  assert(position != 0);
}
