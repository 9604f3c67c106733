// verdict: false
// property: unreach-call
void __VERIFIER_assert(int);
int main(void) { __VERIFIER_assert(__VERIFIER_nondet_int() != 3); }
