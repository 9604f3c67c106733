// verdict: false(valid-free)
// flags: --check all --engine exhaustion
// The end of a long run is found, and told, without a search for lost blocks at each turn.
#include <stdlib.h>
struct node { struct node *next; };
int main(void) {
  struct node *head = 0;
  for (int i = 0; i < 30000; i++) {
    struct node *new = malloc(sizeof *new);
    new->next = head, head = new;
  }
  for (int i = 0; head; i++) {
    struct node *old;
    while (i % 2) i++;
    old = head;
    head = old->next;
    if (!head) free(old);
    free(old);
  }
}
