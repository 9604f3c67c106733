// verdict: true
// flags: --spec unreach-call
// report: Not checked: memory errors, leaks, signed overflow, other undefined behaviour, termination
// not: Undefined behaviour:
int __VERIFIER_nondet_int(void);
void reach_error(void);
int main(void) { if (__VERIFIER_nondet_int() + 1 == -2147483647 - 1) reach_error(); }
