// verdict: false
// flags: --engine acceleration
// report: ticks = 5000000000000 (was 4999999999999)
// not: wraps =
// The verdict does not depend on `wraps`, so nothing is known of it after so many steps.
void reach_error(void);
int main(void) {
  unsigned wraps = 0, alarms = 0;
  for (unsigned long long ticks = 0;; ticks++) {
    if (wraps++ > 9) alarms++;
    if (ticks == 5000000000000) reach_error();
  }
}
