// verdict: true
// flags: --engine exhaustion --check all
// `sample` and the rest of `reading` start uninitialised at each turn, and no run depends on that.
#include <assert.h>

struct reading { int value, spare; unsigned flags; };

static int measure(int turn, int *sample) {
  if (turn % 7 == 0) return 0;
  *sample = turn % 10;
  return 1;
}

int main(void) {
  struct reading log[4];
  for (int turn = 0; turn < 2000; turn++) {
    int sample;
    struct reading reading;
    if (!measure(turn, &sample) || turn * 3 % 7 == 0) continue;
    reading.value = sample;
    reading.flags |= 1;
    log[turn % 4] = reading;
    assert(log[turn % 4].value == turn % 10);
  }
}
