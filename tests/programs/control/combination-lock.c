// verdict: false
// flags: --engine exploration
// Twelve inputs in a row have to be right.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  static const int code[] = {7, 300, 12, 12, -5, 9000, 1, 64, 0, 77, 31, 2};
  for (int right = 0;;) {
    right = __VERIFIER_nondet_int() == code[right] ? right + 1 : 0;
    if (right == 12) reach_error();
  }
}
