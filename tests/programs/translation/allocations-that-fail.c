// verdict: false
// glibc gives no block of more than PTRDIFF_MAX bytes.
#include "../language/check.h"
#include <stdint.h>
#include <stdlib.h>

int main(void) {
  char *block = malloc(1);
  *block = 'k';
  CHECK(!malloc(SIZE_MAX) && !malloc((size_t)PTRDIFF_MAX + 1));
  CHECK(!calloc(PTRDIFF_MAX, 2));
  CHECK(!realloc(block, SIZE_MAX) && *block == 'k');
  free(block);
  reach_error();
}
