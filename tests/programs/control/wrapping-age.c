// verdict: false
// flags: --engine exploration
// The age is widened, so the path that shows the bug is too short, and its start is followed on.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  unsigned short key = __VERIFIER_nondet_int();
  unsigned char age = 1;
  while (key == 4711) {
    age++;
    if (age < 1) reach_error();
  }
}
