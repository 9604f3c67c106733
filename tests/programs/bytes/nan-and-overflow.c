// verdict: unknown
// flags: --check overflow
// report: the sign or the payload of a NaN
// Only a NaN that x86 does not give makes the sum overflow.
int main(void) {
  union { float real; int bits; } number = {0.0f / 0.0f};
  return number.bits + 1 == 0;
}
