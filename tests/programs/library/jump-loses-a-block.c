// verdict: false(valid-memtrack)
// flags: --check leaks
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
static jmp_buf on_error;
static void fail(int count, ...) {
  va_list list;
  va_start(list, count);
  longjmp(on_error, 1);
}
static void work(void) { fail(1, malloc(4)); }
int main(void) { if (!setjmp(on_error)) work(); }
