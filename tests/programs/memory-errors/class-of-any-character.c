// verdict: true
// flags: --check undefined
#include <ctype.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  int letter = __VERIFIER_nondet_int();
  return isalnum((char)letter) || isspace((unsigned char)letter) || tolower(letter);
}
