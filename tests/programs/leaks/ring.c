// verdict: false(valid-memtrack)
// flags: --check leaks
#include <stdlib.h>
struct node { struct node *next, *previous; };

static struct node *ring;
int main(void) {
  ring = malloc(sizeof *ring);
  ring->next = malloc(sizeof *ring);
  ring->next->next = ring;
  ring = 0;
  abort();
}
