// verdict: true
// flags: --engine unwinding
// However long the first field is, all runs go through the second loop together.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  unsigned char line[8], position = 0, sum = 0;
  for (int i = 0; i < 8; i++) line[i] = __VERIFIER_nondet_uchar();
  while (position < 8 && line[position] != ',') position++;
  for (int i = 0; i < 8; i++) sum += i < position && line[i] == ',';
  if (sum) reach_error();
}
