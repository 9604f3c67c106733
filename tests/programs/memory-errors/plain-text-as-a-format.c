// verdict: true
// flags: --check memory
#include <stdio.h>
int main(void) {
  char text[] = "100";
  printf(text);
}
