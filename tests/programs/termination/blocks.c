// verdict: true
// property: termination
// flags: --engine termination
// The rank of the outer loop needs the invariant that the block is not empty.
int __VERIFIER_nondet_int(void);

int main(void) {
  int left = __VERIFIER_nondet_int(), block = __VERIFIER_nondet_int();
  if (block < 4)
    block = 4;
  while (left > 0) {
    for (int copied = 0; copied < block; copied++)
      left--;
    block *= 2;
  }
}
