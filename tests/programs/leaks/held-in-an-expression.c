// verdict: true
// flags: --check leaks
#include <stdlib.h>
static int count(void) {
  int total = 0;
  for (int i = 0; i < 3; i++) total += i;
  return total;
}
static void consume(int total, char *block) { free(block); }
int main(void) { consume(count(), malloc(1)); }
