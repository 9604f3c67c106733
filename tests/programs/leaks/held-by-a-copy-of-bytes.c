// verdict: true
// flags: --check leaks
#include <stdlib.h>
#include <string.h>
static struct { char *name; int length; } table[2], backup[2];
int main(void) {
  table[1].name = malloc(5);
  memcpy((void *)backup, (const void *)table, sizeof table);
  table[1].name = 0;
}
