// verdict: true
// Clearing the sign bit leaves nothing negative, and any NaN has all bits of its exponent set.
void reach_error(void);
float __VERIFIER_nondet_float(void);

int main(void) {
  union { float real; unsigned bits; } number = {__VERIFIER_nondet_float() * 2};
  number.bits &= 0x7fffffff;
  if (number.real < 0 || (number.real != number.real) != (number.bits > 0x7f800000)) reach_error();
}
