// verdict: unknown
// flags: --check leaks --engine exhaustion --timeout 2
// The run in which `size` is zero loses nothing, and does not stand for the others.
#include <stdlib.h>

void **cells;

int main(void) {
  unsigned char size;
  cells = calloc(2, sizeof *cells);
  cells[1] = malloc(1);
  cells = realloc(cells, sizeof *cells << (~size & 1));
  for (int i = 0; i < 3; i++) {}
}
