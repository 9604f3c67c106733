// verdict: true
// not: nothing to check
// not: has no body
int main(void) {
  int a = nondet_int(), b = nondet_int(), c = klee_range(1, 5, "c");
  __ESBMC_assume(a > 0);
  klee_assume(b > a);
  assume(b < 9);
  __CPROVER_cover(a == 2);
  __ESBMC_assert(b > 1, "b");
  sassert(a < 8);
  klee_assert(c >= 1 && c < 5);
  __VERIFIER_assert(nondet_uchar() < 256);
  __CPROVER_assert(a > 3 ==> b > 3 ==> b > 4, "an implication");
}
