// verdict: false(valid-deref)
// flags: --check memory
// The copy also overlaps, which is not what was asked.
#include <string.h>
int main(void) {
  char line[8] = "abc";
  memcpy(line, line + 1, 20);
}
