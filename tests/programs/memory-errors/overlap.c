// verdict: false(def-behavior)
// flags: --check undefined
// harness: memcpy-param-overlap
#include <string.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  char text[8] = "abc";
  memcpy(text + 1, text, __VERIFIER_nondet_bool() * 3);
}
