// verdict: false(valid-memtrack)
// flags: --check leaks
// report: a block (5 bytes)
#include <stdlib.h>
struct owner { long id; char *name; };
int main(void) {
  struct owner *owner = malloc(sizeof *owner);
  owner->name = malloc(5);
  free(owner);
  exit(0);
}
