#include <assert.h>
#include "timer.h"

bool __VERIFIER_nondet_bool(void);

int main(void) {
  uint32_t length = __VERIFIER_nondet_bool() ? 1000 : 60000;
  uint32_t now = 0, waited = 0;
  struct timer timer;
  timer_start(&timer, now, length);
  for (;;) {
    now++, waited++;
    bool expired = timer_expired(&timer, now);
    assert(expired == (waited == length));
    if (expired) {
      timer_start(&timer, now, length);
      waited = 0;
    }
  }
}
