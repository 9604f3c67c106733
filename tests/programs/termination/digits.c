// verdict: true
// property: termination
// flags: --engine termination
// Division by an unknown base makes the number smaller.
int __VERIFIER_nondet_int(void);

int main(void) {
  int number = __VERIFIER_nondet_int(), base = __VERIFIER_nondet_int(), digits = 0;
  for (; number > 0 && base >= 2; number /= base)
    digits++;
  return digits;
}
