// verdict: false(valid-memtrack)
// flags: --spec valid-memsafety
#include <stdlib.h>
int main(void) {
  int most = 2147483647;
  char *text = malloc(4);
  text = 0;
  return most + 1;
}
