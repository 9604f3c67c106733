// verdict: true
// flags: --check leaks
#include <stdlib.h>
struct node { struct node *next, *previous; };

static struct node *kept;
int main(void) {
  struct node *list = 0;
  for (int count = 0; count < 5; count++) {
    struct node *node = calloc(1, sizeof *node);
    node->next = list;
    list = node;
  }
  kept = list->next->next;
  list->next->next = 0;
  exit(0);
}
