// verdict: unknown
// property: valid-memsafety
// flags: --engine shapes --timeout 10
// The middle of a list points to one of two blocks, so it cannot be relied on to keep either.
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct node { struct node *next; int *owned; };
struct node *head, *tail;
int *first, *second;
int main(void) {
  first = malloc(sizeof(int)), second = malloc(sizeof(int));
  head = calloc(1, sizeof *head);
  for (int i = 0; i < 3; i++) {
    struct node *new = malloc(sizeof *new);
    new->next = 0, new->owned = 0;
    if (i == 1) new->owned = __VERIFIER_nondet_int() ? second : first;
    if (tail) tail->next = new; else head->next = new;
    tail = new;
  }
  while (__VERIFIER_nondet_int()) {}
  first = 0;
  for (;;) {}
}
