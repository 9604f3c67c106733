// verdict: false
// A parameter that one turn sets is still set on the next, though only one step reads it.
#include "../language/check.h"

int seen;

void count_from(int start, int *mark) {
  for (int turn = 0; turn < 4; turn++) {
    if (turn == 1) start = 7;
    seen += start;
    if (turn == 2) mark = &seen;
    if (mark) seen += 100;
  }
}

int main(void) {
  count_from(1, 0);
  CHECK(seen == 222);
  reach_error();
}
