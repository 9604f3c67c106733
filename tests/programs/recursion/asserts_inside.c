// verdict: true
// flags: --engine summaries
// The error is inside the function, where an invariant of its entry excludes it.
int __VERIFIER_nondet_int(void);
void reach_error(void);

void split(int low, int high) {
  if (low > high)
    reach_error();
  if (high - low < 2)
    return;
  split(low + 1, high);
  split(low, high - 2);
}

int main(void) {
  int size = __VERIFIER_nondet_int();
  if (size > 0)
    split(0, size);
}
