#include "timer.h"

void timer_start(struct timer *timer, uint32_t now, uint32_t length) {
  timer->started = now;
  timer->length = length;
}

bool timer_expired(const struct timer *timer, uint32_t now) {
  return now >= timer->started + timer->length;
}
