// verdict: true
// flags: --engine floats
// The iteration converges within a few turns for every input.
void reach_error(void);
void abort(void);
double __VERIFIER_nondet_double(void);

static double input(double low, double high) {
  double value = __VERIFIER_nondet_double();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  double square = input(1, 9), root = square;
  while (root * root - square > 1e-3) root = (root + square / root) / 2;
  if (!(root * root - square > -1e-3)) reach_error();
}
