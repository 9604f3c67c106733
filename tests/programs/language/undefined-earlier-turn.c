// verdict: true
// A local of an earlier turn is gone, though its declaration is reached again.
#include "check.h"

int main(void) {
  int *earlier = 0;
  for (int turn = 0; turn < 2; turn++) {
    int local = 1;
    if (earlier && *earlier) reach_error();
    earlier = &local;
  }
}
