// verdict: true
// flags: --engine floats
// report: -inductive
// No ranges are kept by one step. The output comes close to 9.27.
void reach_error(void);
void abort(void);
double __VERIFIER_nondet_double(void);

static double input(double low, double high) {
  double value = __VERIFIER_nondet_double();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  double last = 0, before = 0;
  for (;;) {
    double output = 1.5 * last - 0.7 * before + input(-1, 1);
    before = last, last = output;
    if (!(output > -10 && output < 10)) reach_error();
  }
}
