// verdict: true
// flags: --engine periods
// report: x == double(2.0)
// An engine that knows floats only as bits still has them reported as floats.
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  double x = 2;
  int is_on = 0;
  while (__VERIFIER_nondet_int()) {
    is_on = !is_on;
    x = x == 2 ? 2 : x + 1;
  }
  if (x != 2 || is_on > 1) reach_error();
}
