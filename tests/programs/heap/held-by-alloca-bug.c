// verdict: unknown
// property: valid-memsafety
// flags: --engine shapes --timeout 10
// A list is lost with the only pointer to its holder, which is not on the heap.
#include <alloca.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct node { struct node *next; int is_done; };
int main(void) {
  struct node *holder = 0;
  do {
    if (!holder) {
      holder = alloca(sizeof *holder);
      holder->next = 0, holder->is_done = 1;
    }
    struct node *new = malloc(sizeof *new);
    new->next = holder->next, holder->next = new;
  } while (__VERIFIER_nondet_int());
  while (__VERIFIER_nondet_int()) {}
  if (holder->is_done) holder = 0;
  exit(0);
}
