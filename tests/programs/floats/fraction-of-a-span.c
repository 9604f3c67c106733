// verdict: true
// The bound on the quotient is linear once it is multiplied out.
void reach_error(void);
void abort(void);
double __VERIFIER_nondet_double(void);

static double input(double low, double high) {
  double value = __VERIFIER_nondet_double();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  double low = input(-100, 0), high = input(1, 100), x = input(low, high);
  if (!((x - low) / (high - low) <= 1.000001)) reach_error();
}
