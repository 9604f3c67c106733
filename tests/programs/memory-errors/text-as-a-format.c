// verdict: unknown
// flags: --check memory
// report: has a `%`
#include <stdio.h>
int main(void) {
  char text[] = "100%s";
  printf(text);
}
