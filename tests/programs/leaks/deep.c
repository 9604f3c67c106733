// verdict: false(valid-memtrack)
// flags: --check leaks
#include <stdlib.h>
int main(void) {
  char *buffer = malloc(64);
  for (unsigned long uptime = 1;; uptime++)
    if (uptime == 1000000000000) buffer = 0;
}
