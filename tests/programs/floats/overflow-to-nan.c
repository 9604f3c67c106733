// verdict: false
// The state becomes infinite, and then a NaN, which is in no range.
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  float x = 1;
  while (__VERIFIER_nondet_int()) x = x * 4 - x;
  if (!(x >= 1)) reach_error();
}
