// verdict: true
// property: termination
// flags: --engine termination
// The rank is the distance to the goal, which needs a piece for each side.
int __VERIFIER_nondet_int(void);

int main(void) {
  int heat = __VERIFIER_nondet_int(), goal = __VERIFIER_nondet_int();
  while (heat != goal + 20)
    heat += heat < goal + 20 ? 1 : -1;
}
