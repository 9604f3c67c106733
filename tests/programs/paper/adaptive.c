// verdict: false
// flags: --engine template
// No fixed choice lasts: the walk has to turn at the walls, a billion times over.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);

int main(void) {
  int place = 0;
  for (int time = 0; time < 1000000000; time++) {
    if (place < 0 || place > 3) return 0;
    if (__VERIFIER_nondet_bool()) place++;
    else place--;
  }
  reach_error();
}
