// verdict: false
// flags: --engine template --arithmetic ideal --entry program --universal
// The target needs the square of x - 3y + 2, which is no product of premises.
void reach_error(void);
double __VERIFIER_nondet_double(void);

void program(double floor) {
  double x = 0, y = 0;
  for (int round = 0; round < 1000000000; round++) {
    x = __VERIFIER_nondet_double();
    y = __VERIFIER_nondet_double();
  }
  if (x * x - 6 * x * y + 10 * y * y + 4 * x > floor) reach_error();
}
