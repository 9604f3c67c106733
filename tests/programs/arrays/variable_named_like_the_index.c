// verdict: true
// flags: --engine invariants
// The quantifier of the invariant must not capture `k`.
void reach_error(void);
int __VERIFIER_nondet_int(void);
int main(void) {
  int kept[200000], k = 0;
  for (int i = 0; i < 200000; i++) {
    int value = __VERIFIER_nondet_int();
    if (value > 3) kept[k++] = value;
  }
  for (int i = 0; i < k; i++)
    if (kept[i] <= 3) reach_error();
}
