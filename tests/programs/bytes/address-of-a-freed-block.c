// verdict: unknown
// A new block may lie where a freed one did.
#include <stdint.h>
#include <stdlib.h>
void reach_error(void);

int main(void) {
  char *old = malloc(8);
  uintptr_t hash = (uintptr_t)old >> 4;
  free(old);
  if ((uintptr_t)malloc(8) >> 4 == hash) reach_error();
}
