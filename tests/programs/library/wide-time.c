// verdict: unknown
// flags: --data-model ILP32 -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64
// report: `__time64`
#include <assert.h>
#include <time.h>

int main(void) {
  time_t stored = -1, now = time(&stored);
  assert(now == stored);
}
