// verdict: true
int main(void) {
  int any = nondet_int();
  assert(__CPROVER_overflow_plus(any, 1) == (any == 2147483647));
  assert(!__CPROVER_overflow_plus((char)127, (char)127) && !__CPROVER_overflow_plus(0u, -1));
  assert(__CPROVER_overflow_minus(0u, 1) && !__CPROVER_overflow_minus(0, 1));
  assert(__CPROVER_overflow_mult(1LL << 32, 1LL << 31) && !__CPROVER_overflow_mult(1LL << 32, 2));
}
