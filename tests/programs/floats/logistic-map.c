// verdict: true
// flags: --engine floats
// The product is bounded by halving the range of x.
void reach_error(void);
int __VERIFIER_nondet_int(void);
void abort(void);
double __VERIFIER_nondet_double(void);

static double input(double low, double high) {
  double value = __VERIFIER_nondet_double();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  double x = input(0.1, 0.9);
  while (__VERIFIER_nondet_int()) x = 3.7 * x * (1 - x);
  if (!(x >= 0 && x <= 1)) reach_error();
}
