// verdict: false(valid-memtrack)
// property: valid-memsafety
// flags: --engine shapes
// A list ends in a sentinel or in null, so it need not keep the sentinel.
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct node { struct node *next; } *head, *sentinel;
int main(void) {
  sentinel = calloc(1, sizeof *sentinel);
  head = __VERIFIER_nondet_int() ? 0 : sentinel;
  for (int i = 0; i < 3; i++) {
    struct node *new = malloc(sizeof *new);
    new->next = head, head = new;
  }
  while (__VERIFIER_nondet_int()) {}
  sentinel = 0;
  for (;;) {}
}
