// verdict: false(valid-deref)
// flags: --check memory
// harness: out of bounds
#include <stdarg.h>
#include <stdio.h>
unsigned __VERIFIER_nondet_uint(void);
static void note(const char *format, ...) {
  char line[16];
  va_list list;
  va_start(list, format);
  int length = vsnprintf(line, sizeof line, format, list);
  va_end(list);
  line[length] = '\n';
}
int main(void) { note("%s = %u", "count", __VERIFIER_nondet_uint()); }
