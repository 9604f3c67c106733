// verdict: true
// property: no-overflow
// flags: --engine summaries
// The result is at most the argument, so the sum cannot overflow.
int __VERIFIER_nondet_int(void);

int halve(int n) { return n < 2 ? 0 : halve(n - 2) + 1; }

int main(void) { return halve(__VERIFIER_nondet_int()); }
