// verdict: true
// flags: --engine floats
// report: from_int32(i)
// The sum is bounded only because the counter is.
void reach_error(void);
void abort(void);
float __VERIFIER_nondet_float(void);

static float input(float low, float high) {
  float value = __VERIFIER_nondet_float();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  float position = 0;
  for (int i = 0; i < 100000; i++) position += 0.01f * input(-1, 2);
  if (!(position > -1100 && position < 2100)) reach_error();
}
