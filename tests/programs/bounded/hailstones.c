// verdict: true
// flags: --engine exhaustion
// No simple invariant bounds the turns, but there are few runs.
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned n = __VERIFIER_nondet_uint();
  if (n < 1 || n > 100) return 0;
  for (int turns = 0; n != 1; n = n % 2 ? 3 * n + 1 : n / 2)
    if (++turns > 118) reach_error();
}
