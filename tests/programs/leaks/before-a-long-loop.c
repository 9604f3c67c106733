// verdict: false(valid-memtrack)
// flags: --check leaks --engine exhaustion
// report: Depth: 300 loop steps
// report: no pointer leads to a block
// No search follows the one that finds the loss.
#include <stdlib.h>

struct node { struct node *next; } *list;
unsigned sum;

int main(void) {
  for (int i = 0; i < 400; i++) {
    struct node *node = malloc(sizeof *node);
    node->next = i == 299 ? list->next : list;
    list = node;
  }
  for (;; sum += 2)
    if (sum == 7) break;
}
