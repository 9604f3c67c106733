// verdict: false
// flags: --engine template --arithmetic ideal --entry program --universal
// Whatever the adversary delivers, enough days fill the store.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);

void program(int days) {
  int stock = 0;
  while (days > 0) {
    stock += __VERIFIER_nondet_bool() ? 1 : 5;
    days--;
  }
  if (stock > 70000000000) reach_error();
}
