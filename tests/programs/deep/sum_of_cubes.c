// verdict: false
// flags: --engine acceleration
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned n = __VERIFIER_nondet_uint();
  if (n > 70000) return 0;
  long long sum = 0;
  for (long long i = 1; i <= n; i++) sum += i * i * i;
  if (sum == 1800030000LL * 1800030000) reach_error();
}
