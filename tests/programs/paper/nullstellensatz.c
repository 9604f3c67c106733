// verdict: false
// flags: --engine template --arithmetic ideal --entry program --universal
// The way out needs a positive number whose square is zero. No margin separates that from the
// possible, so neither Handelman's theorem nor Putinar's excludes it.
void reach_error(void);
double __VERIFIER_nondet_double(void);

void program(void) {
  for (int round = 0; round < 1000000000; round++) {
    double bid = __VERIFIER_nondet_double(), ask = __VERIFIER_nondet_double();
    if (bid > ask && (bid - ask) * (bid - ask) == 0) return;
  }
  reach_error();
}
