// verdict: false
// property: termination
// flags: --engine recurrence
// No state comes back: signed integers are unbounded for this property.
int __VERIFIER_nondet_int(void);

int main(void) {
  int hunter = 0, prey = __VERIFIER_nondet_int();
  while (hunter < prey) {
    hunter += 2;
    prey += 3;
  }
}
