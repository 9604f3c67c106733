// verdict: false(valid-deref)
// flags: --check memory
// harness: AddressSanitizer
#include <stdio.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char text[11];
  sprintf(text, "%d", __VERIFIER_nondet_int());
}
