// verdict: false
// flags: --engine unrolling
// The inputs have to follow the signs of the impulse response.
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
    if (!(output > -9 && output < 9)) reach_error();
  }
}
