// verdict: false(unreach-label)
// flags: --spec unreach-label
int __VERIFIER_nondet_int(void);
int main(void) {
  if (__VERIFIER_nondet_int() == 5) goto ERROR;
  return 0;
ERROR:
  return 1;
}
