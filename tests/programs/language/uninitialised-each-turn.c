// verdict: false
// A declaration without an initialiser forgets the value of the turn before.
#include "check.h"

int main(void) {
  for (int turn = 0; turn < 2; turn++) {
    int local;
    if (turn == 1 && local == 8) reach_error();
    local = 5;
  }
}
