// verdict: false(valid-memtrack)
// flags: --check leaks
#include <stdlib.h>
static void descend(int depth) {
  char *scratch = malloc(1);
  if (depth > 0) descend(depth - 1);
  if (depth != 2) free(scratch);
}
int main(void) {
  descend(4);
  for (;;) {}
}
