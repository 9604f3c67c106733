// verdict: false(valid-deref)
// flags: --check memory
// harness: AddressSanitizer
#include <stdio.h>
int main(void) {
  char word[8];
  return scanf("%8s", word);
}
