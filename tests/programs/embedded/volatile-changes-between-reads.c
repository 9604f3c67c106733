// verdict: false
// flags: --volatile input
// report: so it cannot be replayed
// not: harness
#include <assert.h>
volatile struct { int ticks; } timer;
int main(void) { timer.ticks = 1; if (timer.ticks == 5) assert(timer.ticks++ == 5); }
