// verdict: true
// flags: --check all --engine exhaustion
// One long run, in which a search for lost blocks at each turn would take a billion steps.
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
    free(old);
  }
}
