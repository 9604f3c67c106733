// verdict: false
// A list, an array of rows, and blocks that grow.
#include "check.h"
#include <alloca.h>
#include <stdlib.h>

struct node { int key; struct node *next; };
struct text { int length; char letters[]; };

int main(void) {
  struct node *list = NULL;
  for (int key = 1; key <= 4; key++) {
    struct node *node = malloc(sizeof *node);
    *node = (struct node){key, list};
    list = node;
  }
  int digits = 0;
  for (struct node *next; list; list = next) {
    digits = 10 * digits + list->key;
    next = list->next;
    free(list);
  }
  int **rows = malloc(3 * sizeof *rows), *grown = NULL;
  for (int row = 0; row < 3; row++) {
    rows[row] = calloc(row + 1, sizeof(int));
    rows[row][row] = row + 5;
    grown = realloc(grown, (row + 1) * sizeof(int));
    grown[row] = row;
  }
  CHECK(digits == 4321 && rows[2][2] == 7 && rows[2][0] == 0 && rows[0] != rows[1]);
  CHECK(grown[0] == 0 && grown[1] == 1 && grown[2] == 2);
  struct text *text = malloc(sizeof *text + 3);
  char *scratch = alloca(digits);
  text->letters[2] = scratch[4320] = 'z';
  CHECK(text->letters[2] == 'z');
  free(NULL);
  reach_error();
}
