// verdict: true
// flags: --engine floats
// The fraction is below 1 although neither x nor the index is known.
void reach_error(void);
void abort(void);
float __VERIFIER_nondet_float(void);

static float input(float low, float high) {
  float value = __VERIFIER_nondet_float();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  static const float table[] = {0, 3, 4, 9, 7, 10};
  for (;;) {
    float x = input(0, 4.99f);
    int index = x;
    float y = table[index] + (x - index) * (table[index + 1] - table[index]);
    if (!(y >= -0.01f && y <= 10.01f)) reach_error();
  }
}
