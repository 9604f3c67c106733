// verdict: false
// property: termination
// flags: --engine recurrence
// The cursor goes round the ring and skips the slot that it looks for.
int __VERIFIER_nondet_int(void);

int main(void) {
  int cursor = 1, wanted = __VERIFIER_nondet_int();
  if (wanted < 0 || wanted >= 12)
    return 0;
  while (cursor != wanted)
    cursor = (cursor + 3) % 12;
}
