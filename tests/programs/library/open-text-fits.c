// verdict: true
// flags: --check memory
#include <stdio.h>
double __VERIFIER_nondet_double(void);
int main(void) {
  char text[16];
  sprintf(text, "%g", __VERIFIER_nondet_double());
}
