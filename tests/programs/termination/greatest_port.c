// verdict: false
// property: termination
// flags: --engine recurrence
// Long runs abound, but only the one up to the type's greatest value is endless.
unsigned __VERIFIER_nondet_uint(void);

int main(void) {
  unsigned last = __VERIFIER_nondet_uint(), open = 0;
  for (unsigned port = 1024; port <= last; port++)
    open += port % 7 == 0;
  return open > 0;
}
