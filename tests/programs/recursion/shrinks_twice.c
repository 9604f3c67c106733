// verdict: true
// property: termination
// flags: --engine summaries
// The outer call is smaller only because of what the inner one returns.
int __VERIFIER_nondet_int(void);

int shrink(int size) { return size < 10 ? size : shrink(shrink(size - 4) - 1); }

int main(void) { return shrink(__VERIFIER_nondet_int()); }
