// verdict: true
// flags: --check all
// For a while only a number leads to the first node, and then all is freed.
#include <stdint.h>
#include <stdlib.h>

struct node { uintptr_t link; };

static struct node *push(struct node *head) {
  struct node *node = malloc(sizeof *node);
  node->link = (uintptr_t)head;
  if (head) head->link ^= (uintptr_t)node;
  return node;
}

int main(void) {
  struct node *head = push(push(0));
  for (uintptr_t before = 0; head;) {
    struct node *next = (struct node *)(head->link ^ before);
    before = (uintptr_t)head;
    free(head);
    head = next;
  }
}
