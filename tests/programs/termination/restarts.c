// verdict: false
// property: termination
// flags: --engine recurrence
// The choices have to alternate, across two loops.
int __VERIFIER_nondet_int(void);

int main(void) {
  int expected = 7;
  while (__VERIFIER_nondet_int() == expected) {
    for (int attempt = 0; attempt < 2; attempt++)
      expected = expected + 1;
    if (expected > 9)
      expected = 7;
  }
}
