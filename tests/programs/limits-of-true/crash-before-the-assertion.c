// verdict: true
// report: a run has some on line 8
// report: null pointer dereference
// report: Unreached: no run gets to the assertion on line 9
#include <assert.h>
int main(void) {
  int *out = 0;
  *out = 1;
  assert(0);
}
