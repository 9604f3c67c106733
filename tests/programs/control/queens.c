// verdict: false
// flags: --engine unrolling
// Eight queens, as a constraint puzzle over small numbers.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  int row[8];
  for (int i = 0; i < 8; i++) {
    row[i] = __VERIFIER_nondet_int();
    if (row[i] < 0 || row[i] > 7) return 0;
    for (int j = 0; j < i; j++)
      if (row[i] == row[j] || (row[i] - row[j]) * (row[i] - row[j]) == (i - j) * (i - j)) return 0;
  }
  reach_error();
}
