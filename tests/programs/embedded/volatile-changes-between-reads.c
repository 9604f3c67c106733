// verdict: false
// flags: --volatile input
// report: no harness can replay it
#include <assert.h>
volatile struct { int ticks; } timer;
int main(void) { timer.ticks = 1; if (timer.ticks == 5) assert(timer.ticks++ == 5); }
