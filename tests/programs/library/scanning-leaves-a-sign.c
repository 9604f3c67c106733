// verdict: false
// harness: Assertion
#include <assert.h>
#include <stdio.h>
int main(void) {
  int left, right;
  char operator;
  if (scanf("%d %c %d", &left, &operator, &right) == 3 && operator == '/') assert(right != 0);
}
