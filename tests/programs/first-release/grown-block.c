// verdict: true
// The stored certificate has an invariant for the loop that copied the block.
#include <stdlib.h>
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  int *cells = malloc(2 * sizeof *cells);
  cells[0] = 1, cells[1] = 2;
  cells = realloc(cells, 100 * sizeof *cells);
  cells[50] = 0;
  while (__VERIFIER_nondet_int()) cells[50]++;
  if (cells[1] != 2) reach_error();
}
