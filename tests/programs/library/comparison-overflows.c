// verdict: false(no-overflow)
// flags: --check overflow
// harness: signed integer overflow
#include <stdlib.h>
int __VERIFIER_nondet_int(void);
static int ascending(const void *left, const void *right) { return *(const int *)left - *(const int *)right; }
int main(void) {
  int items[] = {5, __VERIFIER_nondet_int(), 7};
  qsort(items, 3, sizeof *items, ascending);
}
