// verdict: true
// flags: --engine exploration
// Exactly one of three different numbers is the greatest, which takes chains of comparisons.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  int id[3], leaders = 0;
  for (int i = 0; i < 3; i++) id[i] = __VERIFIER_nondet_int();
  if (id[0] == id[1] || id[1] == id[2] || id[0] == id[2]) return 0;
  for (int i = 0; i < 3; i++) leaders += id[i] > id[(i + 1) % 3] && id[i] > id[(i + 2) % 3];
  if (leaders != 1) reach_error();
}
