// verdict: false(valid-deref)
// flags: --check memory
#include <stdio.h>
int main(void) {
  char name[3] = "log";
  return !fopen(name, "r");
}
