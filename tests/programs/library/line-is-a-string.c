// verdict: true
// flags: --check memory
#include <stdio.h>
#include <string.h>
int main(void) {
  char line[80];
  while (fgets(line, sizeof line, stdin)) {
    line[strcspn(line, "\n")] = 0;
    puts(line);
  }
}
