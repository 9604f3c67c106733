// verdict: false(valid-deref)
// flags: --check memory
// harness: heap-use-after-free
#include <stdlib.h>
static void release(char **block) { free(*block); }
static char *make(void) {
  __attribute__((cleanup(release))) char *block = calloc(4, 1);
  return block;
}
int main(void) { return *make(); }
