// verdict: true
// property: termination
// flags: --engine termination
// A lexicographic rank: each retry may wait for any time.
int __VERIFIER_nondet_int(void);

int main(void) {
  int retries = __VERIFIER_nondet_int(), wait = 0;
  while (retries > 0) {
    if (wait > 0) {
      wait -= 3;
    } else {
      retries--;
      wait = __VERIFIER_nondet_int();
    }
  }
}
