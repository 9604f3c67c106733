// verdict: true
#include <assert.h>
#include <stdio.h>
int main(void) {
  int number;
  if (scanf("%d", &number) == EOF) assert(scanf("%d", &number) == EOF);
}
