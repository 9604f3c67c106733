// verdict: false
// harness: Assertion
#include <assert.h>
#include <stdio.h>
int main(void) {
  double ratio;
  if (scanf("%lf", &ratio) == 1 && !(ratio < 0 || ratio > 1)) assert(ratio >= 0);
}
