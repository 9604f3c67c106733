// verdict: false
#include <klee/klee.h>
void reach_error(void);
int main(void) {
  struct { _Bool is_set; unsigned char level; } state;
  klee_make_symbolic(&state.is_set, sizeof state, "state");
  if (state.level == 7) reach_error();
}
