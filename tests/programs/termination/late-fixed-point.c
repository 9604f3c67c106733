// verdict: false(termination)
// flags: --check termination --engine recurrence
// One input in 65,536 gets stuck, and only after 30 turns.
unsigned short __VERIFIER_nondet_ushort(void);
int main(void) {
  unsigned left = __VERIFIER_nondet_ushort(), block = 0;
  while (left >= 999) {
    if (block == 30 && left == 1234) continue;
    left -= 999;
    block++;
  }
}
