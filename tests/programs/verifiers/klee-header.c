// verdict: false
// report: pair[1] = 9
#include <klee/klee.h>
int main(void) {
  int pair[2] = {0};
  klee_make_symbolic(pair, sizeof pair, "pair");
  klee_assume(pair[0] == 4);
  klee_assert(pair[1] - 5u != pair[0]);
}
