// verdict: true
// property: termination
// flags: --engine termination
// The rank is the larger of two numbers, which no test of the program compares.
int __VERIFIER_nondet_int(void);

int main(void) {
  int near = __VERIFIER_nondet_int(), far = __VERIFIER_nondet_int();
  while (near > 0 && far > 0) {
    int both = near;
    if (__VERIFIER_nondet_int())
      near = far - 1;
    else
      near = near - 1;
    far = both - 1;
  }
}
