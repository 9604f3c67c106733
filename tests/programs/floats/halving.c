// verdict: true
// flags: --engine floats
// report: 0.0 <= x <= 2.0
// The bound is exact: rounding takes x to 2, and no further.
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  double x = 0;
  while (__VERIFIER_nondet_int()) x = x * 0.5 + 1;
  if (!(x <= 2)) reach_error();
}
