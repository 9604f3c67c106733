// verdict: true
// flags: --engine invariants
// The rate of the sum is what the loop holds its input to.
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned long long sum = 0;
  for (unsigned long long i = 0; i < 5000000000000; i++) {
    unsigned step = __VERIFIER_nondet_uint();
    if (step < 3 || step > 20) return 0;
    sum += step;
  }
  if (sum > 100000000000000 || sum < 15000000000000) reach_error();
}
