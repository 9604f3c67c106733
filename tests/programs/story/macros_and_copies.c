// verdict: false(valid-deref)
// flags: --check memory
// report: first = <block 1 from line 9>
// report: second = <block 2 from line 9>
// report: | CLEAR(first)
// Each inlined copy of `make` has an allocation of its own.
#include <stdlib.h>
#define CLEAR(cell) (*(cell) = 0)
static int *make(void) { return malloc(sizeof(int)); }
int main(void) {
  int *first = make(), *second = make();
  free(first);
  CLEAR(second);
  CLEAR(first);
}
