// verdict: true
// flags: --engine summaries
// The summary is a linear equation.
int __VERIFIER_nondet_int(void);
void reach_error(void);

int twice(int n) { return n <= 0 ? 0 : twice(n - 1) + 2; }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n >= 0 && twice(n) != 2 * n)
    reach_error();
}
