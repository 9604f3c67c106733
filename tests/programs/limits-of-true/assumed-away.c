// verdict: true
// report: Unreached: no run gets to the assertions on line 7, line 14
// not: Perhaps
int __VERIFIER_nondet_int(void);
void reach_error(void);
void __VERIFIER_assert(int holds) { if (!holds) reach_error(); }
void never_called(int x) { if (x) reach_error(); puts("checked"); }
int main(void) {
  int x = __VERIFIER_nondet_int();
  if (x < 10) return 0;
  __VERIFIER_assert(x > 5);
  if (x == 123456789) __VERIFIER_assert(x > 0);
  if (x > 3) return 0;
  __VERIFIER_assert(x == 77);
}
