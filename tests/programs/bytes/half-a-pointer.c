// verdict: unknown
// flags: --check leaks
// report: a piece of a pointer
#include <stdlib.h>
#include <string.h>

char half[4];

int main(void) {
  char *block = malloc(1);
  memcpy(half, &block, sizeof half);
}
