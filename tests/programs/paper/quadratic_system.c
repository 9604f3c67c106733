// verdict: false
// flags: --engine template --arithmetic ideal --entry program --universal -k 1 -d 1
// The row that bounds the level follows from itself only with the multiplier 1/4.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);

void program(void) {
  double level = 0;
  int tick = 0;
  for (; tick < 1000000000; tick++) {
    level = level / 4;
    if (__VERIFIER_nondet_bool()) level += 3;
  }
  if (level * 200000000 < tick) reach_error();
}
