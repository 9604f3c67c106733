// verdict: true
// report: After a `longjmp`
#include <assert.h>
#include <setjmp.h>
int __VERIFIER_nondet_int(void);
static jmp_buf again;
static int attempt(void) {
  int value = __VERIFIER_nondet_int();
  if (value < 0 || value > 9) longjmp(again, 1);
  return value;
}
int main(void) {
  volatile int tries = 0;
  setjmp(again);
  if (++tries > 100) return 1;
  int base = 10;
  int sum = base + attempt();
  assert(sum < 20 && tries <= 100);
}
