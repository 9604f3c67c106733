// verdict: false
// flags: --engine acceleration
// The congruence is one case of a disjunction.
void reach_error(void);
int main(void) {
  unsigned hash = 9;
  for (unsigned long long i = 0;; i++) {
    hash += 2246822519u;
    if (hash == 4 && i > 500) reach_error();
  }
}
