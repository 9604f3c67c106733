// verdict: true
// flags: --check all --engine shapes
// A doubly linked queue is filled at one end, and emptied from the other.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct item { struct item *older, *newer; int ticket; };
int main(void) {
  struct item *first = 0, *last = 0;
  while (__VERIFIER_nondet_int()) {
    if (__VERIFIER_nondet_int()) {
      struct item *new = malloc(sizeof *new);
      *new = (struct item){last, 0, 7};
      if (last) last->newer = new; else first = new;
      last = new;
    } else if (first) {
      struct item *old = first;
      first = old->newer;
      if (first) first->older = 0; else last = 0;
      free(old);
    }
  }
  while (last) {
    struct item *old = last;
    assert(old->ticket == 7);
    last = old->older;
    free(old);
  }
}
