// verdict: false
// The error is reached whatever sign and payload the NaN has.
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  union { float real; unsigned bits; } number = {0.0f / 0.0f};
  if (__VERIFIER_nondet_int() == 7 && (number.bits & 0x7fffffff) > 0x7f800000) reach_error();
}
