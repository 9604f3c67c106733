// verdict: false(valid-free)
// flags: --check memory
// report: offset 1 of a block (8 bytes), and not to its start
// harness: not malloc()-ed
#include <stdlib.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  char *text = malloc(8);
  free(text + __VERIFIER_nondet_bool());
}
