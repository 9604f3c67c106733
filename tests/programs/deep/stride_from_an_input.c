// verdict: false
// flags: --engine acceleration
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned stride = __VERIFIER_nondet_uint();
  unsigned long long position = 0;
  for (unsigned long long i = 0; i < 4000000007; i++) position += stride;
  if (position == 4000000007ULL * 987654321) reach_error();
}
