// verdict: false
// Calls through variables, tables and parameters.
#include "check.h"

typedef int operation(int, int);
int add(int left, int right) { return left + right; }
int multiply(int left, int right) { return left * right; }
operation *const table[] = {add, &multiply};
operation *pick(int index) { return table[index]; }

int fold(operation step, int count) { return count == 1 ? 1 : (*step)(count, fold(step, count - 1)); }

int main(void) {
  struct { operation *step; } holder = {0};
  CHECK(!holder.step);
  holder.step = pick(1);
  CHECK(holder.step(3, 4) == 12 && holder.step == multiply && holder.step != add);
  CHECK(fold(table[0], 4) == 10 && fold(multiply, 4) == 24);
  reach_error();
}
