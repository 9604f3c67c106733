// verdict: false
// flags: --engine acceleration
void reach_error(void);
int __VERIFIER_nondet_int(void);
int main(void) {
  enum { READY, SMALL, LARGE } state = READY;
  unsigned long long jobs = 0, cost = 0;
  while (jobs < 5000000000000) {
    if (state == READY) {
      state = __VERIFIER_nondet_int() ? SMALL : LARGE;
    } else {
      cost += state == SMALL ? 1 : 10;
      jobs++;
      state = READY;
    }
  }
  if (cost == 5000000000000 + 9 * 1234567890123) reach_error();
}
