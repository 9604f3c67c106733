// verdict: unknown
// report: order of evaluation
// The run goes on only if the second call comes first.
#include "check.h"

int is_ready;
int wait(void) { if (!is_ready) abort(); return 0; }
int prepare(void) { is_ready = 1; return 0; }

int main(void) {
  if (wait() + prepare() == 0) reach_error();
}
