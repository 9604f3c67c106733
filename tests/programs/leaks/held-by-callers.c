// verdict: true
// flags: --check leaks
#include <stdlib.h>
static void descend(int depth, char *unused) {
  char *scratch = malloc(1);
  if (depth == 0) abort();
  descend(depth - 1, malloc(2));
}
int main(void) { descend(3, 0); }
