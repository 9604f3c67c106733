// verdict: false
// A call ends only its own objects, and a declaration that is reached again keeps its object.
#include "../language/check.h"
#include <alloca.h>

void depth_of(int rest, int *depth) {
  if (rest == 0) { *depth = 0; return; }
  int below[2];
  depth_of(rest - 1, &below[0]);
  depth_of(0, &below[1]);
  *depth = below[0] + below[1] + 1;
}

int sum_to(int rest, const int *so_far) {
  int total = rest ? sum_to(rest - 1, &(int){*so_far + rest}) : 0;
  return rest ? total + 0 * *so_far : *so_far;
}

int stacked(int rest, int *outer) {
  if (rest == 0) return *outer;
  int *own = alloca(sizeof *own);
  *own = *outer * 2;
  int inner = stacked(rest - 1, own);
  return inner + *own;
}

int twice(int rest) {
  int *first = 0;
retry:;
  int cells[3] = {[1] = rest};
  if (!first) { first = cells; cells[2] = 9; goto retry; }
  cells[0] = 5;
  int inner = rest ? twice(rest - 1) : 0;
  return inner + first[0] + first[1] + first[2];
}

int main(void) {
  int depth, one = 1;
  depth_of(3, &depth);
  CHECK(depth == 3 && sum_to(3, &one) == 7);
  CHECK(stacked(2, &one) == 10);
  CHECK(twice(1) == 11);
  reach_error();
}
