// verdict: true
// report: Time never runs backwards
#include <assert.h>
#include <time.h>
#include <unistd.h>
int main(void) {
  time_t start = time(NULL);
  sleep(2);
  assert(time(NULL) - start >= 2);
}
