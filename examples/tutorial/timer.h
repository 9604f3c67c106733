#include <stdbool.h>
#include <stdint.h>

/* Times are in milliseconds since boot. */
struct timer { uint32_t started, length; };

void timer_start(struct timer *timer, uint32_t now, uint32_t length);
bool timer_expired(const struct timer *timer, uint32_t now);
