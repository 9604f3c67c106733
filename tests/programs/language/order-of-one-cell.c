// verdict: unknown
// report: order of evaluation
// Only in the last turn do both operands use the same cell.
#include "check.h"

int cells[20];
int set(int index) { cells[index] = 1; return 0; }

int main(void) {
  for (int i = 0; i <= 5; i++)
    if (cells[10 - i] + set(i)) reach_error();
}
