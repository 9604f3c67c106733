// verdict: false(valid-deref)
// flags: --spec valid-memsafety --data-model ILP32
#include <string.h>
int __VERIFIER_nondet_int(void);
int main(void) {
  char line[8] = "abc";
  int length = __VERIFIER_nondet_int();
  if (length <= 4) memcpy(line, line + 4, length);
}
