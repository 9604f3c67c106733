// verdict: false(valid-free)
// flags: --check memory
#include <stdlib.h>
int main(void) {
  char line[8];
  return !realloc(line, -1);
}
