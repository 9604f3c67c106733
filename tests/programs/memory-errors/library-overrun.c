// verdict: false(valid-deref)
// flags: --check memory
// report: a write of 1 byte at offset 4 of `name` (4 bytes)
// harness: stack-buffer-overflow
#include <string.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  char name[4];
  strcpy(name, __VERIFIER_nondet_bool() ? "four" : "two");
}
