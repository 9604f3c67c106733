// verdict: true
// flags: --check memory
#include <string.h>
int main(void) {
  char line[8] = "abc";
  memcpy(line, line + 1, 7);
}
