// verdict: false(valid-memtrack)
// flags: --check leaks
#include <stdlib.h>
int main(void) {
  malloc(4);
  for (;;) {}
}
