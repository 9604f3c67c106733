// A watchdog on a 32-bit millisecond clock. It is fed every 100 ms, and bites after 500 ms.
#include <stdint.h>
void reach_error(void);

int main(void) {
  uint32_t now = 0, fed = 0;
  for (;;) {
    now++;
    if (now - fed >= 100) fed = now;
    if (now > fed + 500) reach_error();  // fed + 500 wraps after 49.7 days
  }
}
