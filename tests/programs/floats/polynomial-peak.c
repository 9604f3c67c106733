// verdict: false
// Only inputs near the peak pass the bound.
void reach_error(void);
void abort(void);
float __VERIFIER_nondet_float(void);

static float input(float low, float high) {
  float value = __VERIFIER_nondet_float();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  float x = input(-2, 2);
  float sine = x - x * x * x / 6 + x * x * x * x * x / 120 - x * x * x * x * x * x * x / 5040;
  if (!(sine <= 0.999843f)) reach_error();
}
