// verdict: false(valid-memtrack)
// flags: --check leaks
#include <stdlib.h>
#include <string.h>
static struct { char *name; int length; } table[2];
int main(void) {
  static const char zeros[sizeof table];
  table[1].name = malloc(5);
  memcpy((void *)table, (const void *)zeros, sizeof table);
}
