// verdict: false
// flags: --engine acceleration
// report: with pump.is_running = false
// report: pump.ticks = -2147483648 (was 2147483647)
// report: pump.state = HALTED (was RUNNING)
// report: actions[p->state] = halt
// report: p = &pump
// report: pump.state == RUNNING
// not: actions.$object
#include <assert.h>
#include <stdbool.h>
enum state { RUNNING, HALTED };
struct pump { enum state state; int ticks; bool is_running; };
static void run(struct pump *p) { p->is_running = true; }
static void halt(struct pump *p) { p->is_running = false; }
static void (*const actions[])(struct pump *) = {run, halt};
static void tick(struct pump *p) {
  p->ticks = (int)((unsigned)p->ticks + 1);
  if (p->ticks < 0) p->state = HALTED;
  actions[p->state](p);
}
int main(void) {
  static struct pump pump;
  for (;;) {
    tick(&pump);
    assert(pump.is_running);
  }
}
