// verdict: false
// A summary that fits all shallow calls must not hide a deeper bug.
int __VERIFIER_nondet_int(void);
void reach_error(void);

int twice(int n) { return n <= 0 ? 0 : twice(n - 1) + (n == 700 ? 3 : 2); }

int main(void) {
  int n = __VERIFIER_nondet_int();
  if (n >= 0 && n <= 700 && twice(n) != 2 * n)
    reach_error();
}
