// verdict: true
// flags: --engine summaries
// Two functions call each other, and their summaries are congruences.
int __VERIFIER_nondet_int(void);
void reach_error(void);

int second(int stones);
int first(int stones) { return stones == 0 ? 2 : second(stones - 1); }
int second(int stones) { return stones == 0 ? 1 : first(stones - 1); }

int main(void) {
  int pairs = __VERIFIER_nondet_int();
  if (pairs >= 0 && first(2 * pairs) != 2)
    reach_error();
}
