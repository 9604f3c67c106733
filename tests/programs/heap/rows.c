// verdict: true
// flags: --check all --engine shapes
// A list of lists, each of which is not empty.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct cell { struct cell *next; };
struct row { struct row *next; struct cell *cells; };
int main(void) {
  struct row *rows = 0;
  while (__VERIFIER_nondet_int()) {
    struct row *row = malloc(sizeof *row);
    row->next = rows, row->cells = 0, rows = row;
    while (!row->cells || __VERIFIER_nondet_int()) {
      struct cell *cell = malloc(sizeof *cell);
      cell->next = row->cells, row->cells = cell;
    }
  }
  for (struct row *row; (row = rows); free(row)) {
    do {
      struct cell *cell = row->cells;
      row->cells = cell->next;
      free(cell);
    } while (row->cells);
    rows = row->next;
  }
}
