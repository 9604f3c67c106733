// verdict: true
// flags: --check all
#include <stdarg.h>
#include <stdio.h>
unsigned __VERIFIER_nondet_uint(void);
static void note(const char *format, ...) {
  va_list list;
  va_start(list, format);
  vfprintf(stderr, format, list);
  va_end(list);
}
int main(void) {
  char name[] = "count";
  for (unsigned turn = __VERIFIER_nondet_uint(); turn; turn--) note("%s = %u, %g\n", name, turn, 0.5);
}
