// verdict: false
// property: no-overflow
// flags: --engine acceleration
// The depth of the recursion has to be solved for.
int __VERIFIER_nondet_int(void);
static int weigh(int links) { return links > 0 ? weigh(links - 1) + 5 : 0; }
int main(void) { return weigh(__VERIFIER_nondet_int()); }
