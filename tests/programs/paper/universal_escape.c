// verdict: unknown
// flags: --engine template --arithmetic ideal --entry program --universal -k 1 -d 1
// The adversary can always deliver nothing, so no parameter forces the error.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);

void program(int days) {
  int stock = 0;
  while (days > 0) {
    if (__VERIFIER_nondet_bool()) stock++;
    days--;
  }
  if (stock > 7) reach_error();
}
