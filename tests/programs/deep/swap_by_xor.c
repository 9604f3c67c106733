// verdict: false
// flags: --engine acceleration
// The three exclusive ors cancel.
void reach_error(void);
int main(void) {
  unsigned long long a = 4, b = 9;
  for (unsigned long long i = 0; i < 2000000000000; i++) a ^= b, b ^= a, a ^= b, a += 3;
  if (a == 3000000000004) reach_error();
}
