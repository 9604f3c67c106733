// verdict: true
// flags: --engine acceleration
// property: termination
int __VERIFIER_nondet_int(void);
int main(void) {
  int size = __VERIFIER_nondet_int();
  for (int row = 0; row < size; row++)
    for (int column = size; column > row; column--) {
    }
}
