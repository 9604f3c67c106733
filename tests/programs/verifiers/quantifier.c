// verdict: unknown
// report: write it as a loop
int main(void) { __CPROVER_assert(__CPROVER_exists { int i; i > 0 }, "some"); }
