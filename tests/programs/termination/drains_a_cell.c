// verdict: true
// property: termination
// flags: --engine termination
// The rank is a cell of an array.
int __VERIFIER_nondet_int(void);

int main(void) {
  int stock[64], shelf = __VERIFIER_nondet_int();
  if (shelf < 0 || shelf >= 64)
    return 0;
  stock[shelf] = __VERIFIER_nondet_int();
  while (stock[shelf] > 5)
    stock[shelf] -= 5;
}
