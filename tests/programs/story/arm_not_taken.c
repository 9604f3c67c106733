// verdict: false
// report: with is_left = 0, right = 7, in `if ((is_left ? left : right) == 7)` on line 10
// not: left = 5, r
void reach_error(void);
void __VERIFIER_assume(int);
int __VERIFIER_nondet_int(void);
int main(void) {
  int is_left = __VERIFIER_nondet_int(), left = 5, right = __VERIFIER_nondet_int();
  __VERIFIER_assume(right > 0);
  if ((is_left ? left : right) == 7)
    reach_error();
}
