// verdict: true
// report: signed overflow
// report: a run has some on line
#include <assert.h>
int main(void) {
  for (int ticks = 1;; ticks++) assert(ticks > 0);
}
