// verdict: false(valid-deref)
// flags: --check memory
#include <ctype.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int letter = __VERIFIER_nondet_int();
  return letter >= 0 && letter <= 256 && isalpha(letter);
}
