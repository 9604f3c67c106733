// verdict: unknown
// report: without a lower bound
int main(void) { __CPROVER_assert(__CPROVER_forall { int i; i < 4 ==> i >= 0 }, "not for -1"); }
