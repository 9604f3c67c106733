// verdict: true
// flags: --check all
// A list that knows only the offset of its links in the items, and a vector that knows only their size.
#include <assert.h>
#include <stddef.h>
#include <stdlib.h>

struct link { struct link *next; };
struct list { struct link *first; size_t offset; };
struct item { int key; struct link link; char *name; };

static void push(struct list *list, void *item) {
  struct link *link = (struct link *)((char *)item + list->offset);
  link->next = list->first;
  list->first = link;
}

static void *at(void *items, size_t index, size_t size) { return (char *)items + index * size; }

int main(void) {
  struct list *list = calloc(1, sizeof *list);
  list->offset = offsetof(struct item, link);
  struct item *items = malloc(3 * sizeof *items);
  for (int i = 0; i < 3; i++) {
    *(struct item *)at(items, i, sizeof *items) = (struct item){i, {0}, "item"};
    push(list, &items[i]);
  }
  struct item *second = (struct item *)((char *)list->first->next - list->offset);
  assert(second->key == 1 && second->name[0] == 'i');
  free(items), free(list);
}
