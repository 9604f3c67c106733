// verdict: true
// flags: --check all
// report: Each number that `scanf` reads fits its type.
#include <assert.h>
#include <stdio.h>
int main(void) {
  int score, count = 0, total = 0;
  while (count < 1000 && scanf("%d", &score) == 1)
    if (score >= 0 && score <= 100) count++, total += score;
  assert(total <= 100 * count);
}
