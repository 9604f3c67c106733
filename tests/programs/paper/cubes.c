// verdict: false
// flags: --engine template
// The input has to be solved for through a closed form of degree four.
void reach_error(void);
unsigned short __VERIFIER_nondet_ushort(void);

int main(void) {
  long long count = __VERIFIER_nondet_ushort(), total = 0;
  for (long long side = 0; side < count; side++) total += side * side * side;
  if (total > 4000000000000LL && total < 4100000000000LL) reach_error();
}
