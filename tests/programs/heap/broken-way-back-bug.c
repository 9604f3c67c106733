// verdict: false(valid-memtrack)
// property: valid-memsafety
// flags: --engine shapes
// One item of a doubly linked list may lack its link back, so the last need not keep the first.
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct node { struct node *next, *previous; } *first, *last;
int main(void) {
  for (int i = 0; i < 5; i++) {
    struct node *new = calloc(1, sizeof *new);
    if (i != 2 || __VERIFIER_nondet_int()) new->previous = last;
    if (last) last->next = new; else first = new;
    last = new;
  }
  while (__VERIFIER_nondet_int()) {}
  first = 0;
  for (;;) {}
}
