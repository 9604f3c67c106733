// verdict: false
// flags: --engine acceleration
// A remainder holds the input to a range.
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned long long sum = 0;
  for (unsigned long long i = 0; i < 3000000000000; i++) sum += __VERIFIER_nondet_uint() % 6;
  if (sum == 12345678901234) reach_error();
}
