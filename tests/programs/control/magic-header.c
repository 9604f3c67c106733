// verdict: false
// flags: --engine fuzzing
// Bytes that are compared with constants, and a sum that takes the solver.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  unsigned char header[6];
  for (int i = 0; i < 6; i++) header[i] = __VERIFIER_nondet_uchar();
  if (header[0] != 'F' || header[1] != 'A' || header[2] != 'R') return 0;
  if ((header[3] * 251u ^ header[4] * 65521u) + header[5] * 16777213u == 1674034702u) reach_error();
}
