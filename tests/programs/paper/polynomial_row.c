// verdict: false
// flags: --engine template --arithmetic ideal --entry program --universal -d 2
// The adversary turns a point either way. Only a disc holds it, and no polygon does.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);

void program(void) {
  double x = 3, y = 4;
  for (int turn = 0; turn < 1000000000; turn++) {
    double old = x;
    if (__VERIFIER_nondet_bool()) {
      x = (3 * x - 4 * y) / 5;
      y = (4 * old + 3 * y) / 5;
    } else {
      x = (3 * x + 4 * y) / 5;
      y = (3 * y - 4 * old) / 5;
    }
  }
  if (x + y < 8) reach_error();
}
