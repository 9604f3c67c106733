// verdict: true
// flags: --engine floats
// report: forall
// The sum has a range for each value of j, and all cells share one.
void reach_error(void);
void abort(void);
float __VERIFIER_nondet_float(void);

static float input(float low, float high) {
  float value = __VERIFIER_nondet_float();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  float window[4] = {0};
  for (unsigned next = 0;; next = (next + 1) % 4) {
    window[next] = input(-1, 1);
    float sum = 0;
    for (int j = 0; j < 4; j++) sum += window[j];
    if (!(sum <= 4)) reach_error();
  }
}
