// verdict: false
#include <stdlib.h>
#include "../language/check.h"

struct item { int key, index, rest[8]; } items[] = {{3, 0}, {1, 1}, {2, 2}, {0, 3}};

int by_key(const void *left, const void *right) {
  const struct item *ours = left, *theirs = right;
  CHECK(ours == &items[ours->index] && theirs == &items[theirs->index]);
  return ours->key - theirs->key;
}

int main(void) {
  qsort(items, 4, sizeof *items, by_key);
  CHECK(items[0].index == 3 && items[1].index == 1 && items[2].index == 2 && items[3].index == 0);
  reach_error();
}
