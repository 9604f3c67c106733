// verdict: false(valid-memtrack)
// flags: --check leaks
#include <stdlib.h>
void note(int level, ...) {}
int main(void) {
  note(1, malloc(4));
  exit(0);
}
