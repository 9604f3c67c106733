// verdict: false
// A jump over a declaration skips its initialiser.
#include "check.h"

int main(void) {
  goto inside;
  {
    int local = 1;
  inside:
    if (local == 8) reach_error();
  }
}
