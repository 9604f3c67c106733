// verdict: false
// flags: --engine recurrence --check termination
// Random inputs never pass the setup, and the state comes back only after 256 turns.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  unsigned char round = 0;
  int first = __VERIFIER_nondet_int(), second = __VERIFIER_nondet_int(), phase = 0;
  if (first * 3 != 3003 || second - first != 4242) return 0;
  while (first < second) {
    phase = !phase;
    if (phase) round++;
    if (round == 0 && first == 0) break;
  }
}
