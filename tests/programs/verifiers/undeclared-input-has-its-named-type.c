// verdict: false
int main(void) { __ESBMC_assert(nondet_ulong() >> 32 != 5, "it can be that large"); }
