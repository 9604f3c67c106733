// verdict: false
// Switches, and gotos that make cycles with two ways in.
#include "check.h"

int classify(int value) {
  int sum = 0;
  switch (value) {
  case 0: sum += 1;
  default: sum += 10; break;
  case 5 ... 7: { int doubled = 2 * value; return doubled; }
  case -1: for (;;) { if (++sum == 3) break; continue; }
  }
  return sum;
}

int unrolled(int count) {
  int turns = (count + 2) / 3, done = 0;
  switch (count % 3) {
  case 0: do { done++;
  case 2: done++;
  case 1: done++;
    } while (--turns > 0);
  }
  return done;
}

int tangled(int value) {
  if (value & 1) goto odd;
even:
  value += 3;
odd:
  value += 2;
  if (value < 20) goto even;
  return value;
}

int kept_across_a_jump(void) {
  int visits = 0;
again:
  if (visits++) goto after;
  int kept = 7;
  goto again;
after:
  return kept;
}

int main(void) {
  CHECK(classify(0) == 11 && classify(3) == 10 && classify(6) == 12 && classify(-1) == 3);
  CHECK(unrolled(7) == 7 && unrolled(9) == 9);
  CHECK(tangled(1) == 23 && tangled(0) == 20 && kept_across_a_jump() == 7);
  reach_error();
}
