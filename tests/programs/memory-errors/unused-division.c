// verdict: false(def-behavior)
// flags: --check undefined
// report: division by zero: 7 / 0
int __VERIFIER_nondet_int(void);
int main(void) { 7 / __VERIFIER_nondet_int(); }
