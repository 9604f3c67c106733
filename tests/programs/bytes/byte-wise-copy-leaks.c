// verdict: false(valid-memtrack)
// flags: --check leaks
// The copy overwrites the only pointer to the first block.
#include <stdlib.h>

char *first, *second;

int main(void) {
  first = malloc(1), second = malloc(1);
  for (size_t i = 0; i < sizeof first; i++) ((char *)&first)[i] = ((char *)&second)[i];
}
