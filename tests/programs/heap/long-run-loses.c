// verdict: false(valid-memtrack)
// flags: --check all --engine exhaustion
// A long run loses its first blocks after the checker has gone ahead without searching.
#include <stdlib.h>
struct node { struct node *next; };
int main(void) {
  struct node *head = 0;
  for (int i = 0; i < 30000; i++) {
    struct node *new = malloc(sizeof *new);
    new->next = i == 500 ? 0 : head, head = new;
  }
  for (int i = 0; head; i++) {
    struct node *old;
    while (i % 2) i++;
    old = head;
    head = old->next;
    free(old);
  }
}
