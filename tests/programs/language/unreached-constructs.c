// verdict: true
// What has no model stops nothing unless it runs.
#include "check.h"
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>

jmp_buf buffer;
long double unused(long double value) { return value * 2; }
int first(int count, ...) { va_list list; va_start(list, count); return va_arg(list, int); }

int main(void) {
  long double never_read;
  int value = __VERIFIER_nondet_int();
  if (value > 5 && value < 3) {
    __asm__ volatile("nop" ::: "memory");
    setjmp(buffer);
    reach_error();
  }
}
