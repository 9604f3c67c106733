// verdict: true
// flags: --engine floats
// Only the conditions of the branches keep the output near the targets.
void reach_error(void);
int __VERIFIER_nondet_int(void);
void abort(void);
float __VERIFIER_nondet_float(void);

static float input(float low, float high) {
  float value = __VERIFIER_nondet_float();
  if (!(value >= low && value <= high)) abort();
  return value;
}

int main(void) {
  float output = 0;
  while (__VERIFIER_nondet_int()) {
    float target = input(-50, 50), rate = input(0, 8), gap = target - output;
    output = gap > rate ? output + rate : gap < -rate ? output - rate : target;
    if (output > 51 || output < -51) reach_error();
  }
}
