// verdict: false
// flags: --engine acceleration
// Each block is written in two turns: when it is appended, and when the next is linked to it.
#include <assert.h>
#include <stdlib.h>

struct item { struct item *next; unsigned number; };

int main(void) {
  struct item *first = calloc(1, sizeof *first), *last = first;
  for (unsigned number = 1; number < 2000000000; number++) {
    struct item *item = malloc(sizeof *item);
    item->next = NULL;
    item->number = number;
    last = last->next = item;
  }
  for (struct item *item = first; item; item = item->next) assert(item->number != 1999999990);
}
