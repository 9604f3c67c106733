// verdict: false
// Over the real numbers, x would stay below 2.
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  double x = 0;
  while (__VERIFIER_nondet_int()) x = x * 0.5 + 1;
  if (!(x < 2)) reach_error();
}
