// verdict: false(valid-deref)
// flags: --check memory
#include <stdarg.h>
static int second(int first, ...) {
  va_list list;
  va_start(list, first);
  va_arg(list, int);
  return va_arg(list, int);
}
int main(void) { return second(0, 1); }
