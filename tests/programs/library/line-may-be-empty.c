// verdict: false(valid-deref)
// flags: --check memory
// harness: out of bounds
#include <stdio.h>
#include <string.h>
int main(void) {
  char line[16];
  // A line can start with a zero byte.
  if (fgets(line, sizeof line, stdin)) line[strlen(line) - 1] = 0;
}
