// verdict: false(valid-deref)
// flags: --check memory
// report: a read of 1 byte at index 4 (offset 4) of `next->name` (4 elements, 4 bytes)
// harness: index 4 out of bounds
int __VERIFIER_nondet_int(void);
struct packet { char name[4]; int length; };
int main(void) {
  struct packet packet = {0}, *next = &packet;
  int at = __VERIFIER_nondet_int();
  if (at >= 0 && at <= 4) return next->name[at];
}
