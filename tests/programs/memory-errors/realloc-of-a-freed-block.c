// verdict: false(valid-free)
// flags: --check memory
#include <stdlib.h>
int main(void) {
  char *text = malloc(8);
  free(text);
  text = realloc(text, 16);
}
