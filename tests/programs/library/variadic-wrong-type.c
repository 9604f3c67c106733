// verdict: unknown
// report: from a `va_list` that has another type next
#include <stdarg.h>
void reach_error(void);
static double first(int count, ...) {
  va_list list;
  va_start(list, count);
  return va_arg(list, double);
}
int main(void) { if (first(1, 1) == 1) reach_error(); }
