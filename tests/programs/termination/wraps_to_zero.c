// verdict: true
// property: termination
// flags: --engine termination
// An unsigned counter comes to zero by wrapping around.
unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  for (unsigned ticket = __VERIFIER_nondet_uint(); ticket != 0; ticket++) {}
}
