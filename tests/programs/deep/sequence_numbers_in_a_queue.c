// verdict: false
// flags: --engine acceleration
// Each turn reads the block that the turn before has written, until the numbers wrap around.
#include <assert.h>
#include <stdlib.h>

struct packet { unsigned number; };

int main(void) {
  struct packet *previous = NULL;
  for (unsigned number = 0;; number++) {
    struct packet *packet = malloc(sizeof *packet);
    packet->number = number;
    assert(!previous || previous->number < packet->number);
    free(previous);
    previous = packet;
  }
}
