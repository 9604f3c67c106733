// verdict: true
#include <assert.h>
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  static void *const handlers[] = {&&push, &&pop};
  int depth = 0;
push:
  if (depth < 8) depth++;
  goto *handlers[__VERIFIER_nondet_bool()];
pop:
  assert(depth >= 0 && depth <= 8);
  if (depth) depth--;
  goto *handlers[__VERIFIER_nondet_bool()];
}
