// verdict: true
// However many blocks a run allocates, a new one is never a live old one.
#include "../language/check.h"
#include <stdlib.h>

int main(void) {
  int *kept = 0;
  for (;;) {
    int *block = malloc(sizeof *block);
    if (block == kept) reach_error();
    if (kept) free(block);
    else kept = block;
  }
}
