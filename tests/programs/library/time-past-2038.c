// verdict: false
// harness: Assertion
#include <assert.h>
#include <time.h>
int main(void) {
  int stamp = time(NULL);
  assert(stamp >= 0);
}
