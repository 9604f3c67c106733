// verdict: false(valid-deref)
// flags: --check memory
// A pointer that comes back from a number is as dangling as the original.
#include <stdint.h>
#include <stdlib.h>

int main(void) {
  uintptr_t handles[3];
  for (int i = 0; i < 3; i++) handles[i] = (uintptr_t)calloc(1, sizeof(int));
  free((void *)handles[1]);
  int sum = 0;
  for (int i = 0; i < 3; i++) sum += *(int *)handles[i];
}
