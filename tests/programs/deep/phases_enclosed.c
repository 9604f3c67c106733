// verdict: true
// flags: --engine acceleration
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  unsigned peak = __VERIFIER_nondet_uint();
  long long height = 0;
  for (long long time = 0; time < 2LL * peak; time++) height += time < peak ? 3 : -3;
  if (height != 0) reach_error();
}
