// verdict: true
// flags: --check memory
// report: Undefined behaviour: a run has some on line
int __VERIFIER_nondet_int(void);
int main(void) { return __VERIFIER_nondet_int() + 1; }
