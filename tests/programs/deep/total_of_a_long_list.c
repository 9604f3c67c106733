// verdict: false
// flags: --engine acceleration
// The length is an input, and the total wraps around only for a list of over a billion items.
#include <assert.h>
#include <stdlib.h>

int __VERIFIER_nondet_int(void);
struct item { struct item *next; unsigned size; };

int main(void) {
  struct item *list = NULL;
  while (__VERIFIER_nondet_int()) {
    struct item *item = malloc(sizeof *item);
    *item = (struct item){list, 3};
    list = item;
  }
  unsigned total = 0;
  for (; list; list = list->next) {
    assert(total + list->size > total);
    total += list->size;
  }
}
