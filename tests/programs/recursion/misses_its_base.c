// verdict: false
// property: termination
// flags: --engine recurrence
// Between two steps of the endless descent, other calls return.
int __VERIFIER_nondet_int(void);

int paths(int n) {
  if (n <= 1)
    return 1;
  return paths(n - 2) + paths(n == 3 ? n : n - 1);
}

int main(void) { return paths(__VERIFIER_nondet_int()); }
