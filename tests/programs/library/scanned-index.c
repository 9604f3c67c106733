// verdict: false(valid-deref)
// flags: --check memory
// harness: out of bounds
#include <stdio.h>
int main(void) {
  int count, values[10];
  if (scanf("%d", &count) != 1 || count > 11) return 1;
  for (int i = 0; i < count; i++) {
    int value;
    if (scanf("%d", &value) != 1) return 1;
    values[i] = value;
  }
}
