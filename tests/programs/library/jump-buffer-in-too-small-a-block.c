// verdict: false(valid-deref)
// flags: --check memory
#include <setjmp.h>
#include <stdlib.h>

int main(void) {
  jmp_buf *buffer = malloc(sizeof buffer);
  setjmp(*buffer);
}
