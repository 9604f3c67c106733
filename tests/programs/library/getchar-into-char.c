// verdict: false
// report: "\377"
// harness: Assertion
#include <assert.h>
#include <stdio.h>
int main(void) {
  char letter = getchar();
  if (letter == EOF) assert(feof(stdin));
}
