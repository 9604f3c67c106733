// verdict: true
// property: termination
// flags: --engine termination
// A linear rank is bounded by a nonlinear test.
int __VERIFIER_nondet_int(void);

int main(void) {
  int area = __VERIFIER_nondet_int(), side = 1;
  while (side * side <= area)
    side += 2;
  return side;
}
