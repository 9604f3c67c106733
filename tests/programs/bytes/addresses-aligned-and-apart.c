// verdict: true
// Whatever the addresses are, they are aligned and not null, and live objects do not overlap.
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

static char line[10] __attribute__((aligned(64)));

int main(void) {
  long word;
  int cells[4];
  char *block = malloc(3);
  assert((uintptr_t)&word % 8 == 0 && (uintptr_t)line % 64 == 0 && (uintptr_t)block % 16 == 0);
  assert((uintptr_t)cells > 0 && (uintptr_t)&cells[3] - (uintptr_t)cells == 12);
  assert((uintptr_t)&word - (uintptr_t)cells >= sizeof cells);
}
