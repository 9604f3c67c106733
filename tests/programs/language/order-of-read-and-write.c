// verdict: unknown
// The cell may be read before or after the call.
#include "check.h"

int set(int *cell) { *cell = 1; return 0; }

int main(void) {
  int cells[1] = {0};
  if (cells[0] + set(cells)) reach_error();
}
