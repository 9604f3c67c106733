// verdict: true
// report: A stream holds any bytes
#include <assert.h>
#include <stdio.h>
int main(void) {
  int letter;
  while ((letter = getchar()) != EOF) assert(letter >= 0 && letter <= 255);
  assert(feof(stdin) && getchar() == EOF);
}
