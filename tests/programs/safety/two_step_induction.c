// verdict: true
// flags: --engine invariants
// No fact about one state keeps the assertion, and Spacer knows nothing of bits. It follows from the
// two turns before.
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned seed = __VERIFIER_nondet_uint(), mask = __VERIFIER_nondet_uint();
  unsigned front = seed & mask, middle = seed & ~mask, back = 0;
  while (__VERIFIER_nondet_uint()) {
    if (front & middle)
      reach_error();
    unsigned first = front;
    front = middle;
    middle = back;
    back = first;
  }
}
