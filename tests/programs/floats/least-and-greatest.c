// verdict: true
// flags: --engine invariants
// The assertion is its own invariant.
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
  float least = input(-9, 9), greatest = least;
  while (__VERIFIER_nondet_int()) {
    float x = input(-9, 9);
    if (x < least) least = x;
    if (x > greatest) greatest = x;
  }
  if (least > greatest) reach_error();
}
