// verdict: false(valid-deref)
// flags: --check memory
// report: offset 5,000,000,000 of `history` (5,000,000,000 bytes)
char __VERIFIER_nondet_char(void);
static char history[5000000000];
int main(void) {
  for (char *next = history;; next++) *next = __VERIFIER_nondet_char();
}
