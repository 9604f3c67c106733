// verdict: true
// flags: --spec unreach-label
_Bool __VERIFIER_nondet_bool(void);
void reach_error(void);
int main(void) {
  unsigned even = 0;
  while (__VERIFIER_nondet_bool()) even += 2;
  if (even % 2) { ERROR: return 1; }
OTHER:
  reach_error();
}
