// verdict: true
// flags: --check all
// Pointers that are swapped byte by byte stay pointers, and their blocks are not lost meanwhile.
#include <assert.h>
#include <stdlib.h>

static void swap(char *left, char *right, size_t size) {
  while (size--) { char kept = *left; *left++ = *right; *right++ = kept; }
}

int main(void) {
  int *cells[3];
  for (int i = 0; i < 3; i++) *(cells[i] = malloc(sizeof(int))) = 3 - i;
  for (int i = 1; i < 3; i++)
    for (int j = i; j > 0 && *cells[j - 1] > *cells[j]; j--)
      swap((char *)&cells[j - 1], (char *)&cells[j], sizeof *cells);
  assert(*cells[0] == 1 && *cells[2] == 3);
  for (int i = 0; i < 3; i++) free(cells[i]);
}
