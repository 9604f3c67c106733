// verdict: false
// flags: --engine acceleration
// Every round must choose exactly 123456 of its million items.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  for (int round = 0; round < 2000000000; round++) {
    int chosen = 0;
    for (int item = 0; item < 1000000; item++)
      if (__VERIFIER_nondet_bool()) chosen++;
    if (chosen != 123456) return 0;
  }
  reach_error();
}
