// verdict: false(valid-memtrack)
// flags: --check leaks --engine exhaustion
// report: true, with i = 350
// report: Depth: 351 loop steps
// The report finds the turn of the loss, although it leaves out most searches for lost blocks.
#include <stdlib.h>

struct node { struct node *next; } *list;

int main(void) {
  struct node *node;
  for (int i = 0; i < 400; i++) {
    node = malloc(sizeof *node);
    node->next = list;
    if (i == 350) node->next = list->next;
    list = node;
  }
}
