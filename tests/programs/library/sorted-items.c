// verdict: true
// flags: --engine unrolling
// report: `qsort` is glibc's merge sort
#include <assert.h>
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static int ascending(const void *left, const void *right) {
  return (*(const int *)left > *(const int *)right) - (*(const int *)left < *(const int *)right);
}
int main(void) {
  int items[3];
  for (int i = 0; i < 3; i++) items[i] = __VERIFIER_nondet_int();
  qsort(items, 3, sizeof *items, ascending);
  assert(items[0] <= items[1] && items[1] <= items[2]);
}
