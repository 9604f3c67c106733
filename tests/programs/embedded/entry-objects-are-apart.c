// verdict: true
// flags: --entry mix --check all
// report: `key` is null, or points to an object of its own: an array of 4 `char`
#include <assert.h>
#include <stdlib.h>
struct box { int value; };
void mix(struct box *from, struct box *to, const char key[4]) {
  if (!from || !to || !key) return;
  from->value = 1;
  to->value = key[3];
  assert(from->value == 1);
  free(from);
  to = 0;
}
