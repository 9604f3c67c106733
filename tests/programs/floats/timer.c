// verdict: true
// flags: --engine floats
// The counter is bounded only because the sum is.
void reach_error(void);
void abort(void);
float __VERIFIER_nondet_float(void);

static float input(float low, float high) {
  float value = __VERIFIER_nondet_float();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  int ticks = 0;
  for (float time = 0; time < 100; time += input(0.1f, 0.2f)) ticks++;
  if (ticks > 1100) reach_error();
}
