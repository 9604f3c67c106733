// verdict: false(valid-memtrack)
// flags: --check leaks
// report: list = <block 1 from line 11> (was <block 2 from line 11>)
// report: node->next = NULL
// not: free(list)
#include <stdlib.h>
struct node { struct node *next; };
int main(void) {
  struct node *list = NULL;
  for (int i = 0; i < 2; i++) {
    struct node *node = malloc(sizeof *node);
    node->next = list;
    list = node;
  }
  list = list->next;
  free(list);
}
