// verdict: unknown
// report: an unusual address
// `realloc` may leave the block where it is.
#include <stdint.h>
#include <stdlib.h>
void reach_error(void);

int main(void) {
  char *block = malloc(8);
  uintptr_t old = (uintptr_t)block;
  block = realloc(block, 9);
  if (old == (uintptr_t)block) reach_error();
}
