// verdict: true
// flags: --engine exploration
// Both counters are data, and their distance survives the widening.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  int written = 0, read = 0, is_full = 0;
  for (;;) {
    if (!is_full && __VERIFIER_nondet_int()) written++, is_full = 1;
    if (is_full && __VERIFIER_nondet_int()) read++, is_full = 0;
    if (!is_full && read != written) reach_error();
  }
}
