// verdict: false
// property: termination
// flags: --engine recurrence
// Only one input is never changed, and no constant of the program is near it.
int __VERIFIER_nondet_int(void);

int main(void) {
  int level = __VERIFIER_nondet_int();
  while (level > 0 && level < 1000000)
    level = 3 * level - 246912;
}
