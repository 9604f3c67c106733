// verdict: true
// flags: --engine unrolling
// The inputs are far too many to try, but no run is long.
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned sum = 0, largest = 0;
  for (int turn = 0; turn < 4; turn++) {
    unsigned value = __VERIFIER_nondet_uint();
    sum = sum + value < sum ? -1u : sum + value;
    if (value > largest) largest = value;
  }
  if (sum < largest) reach_error();
}
