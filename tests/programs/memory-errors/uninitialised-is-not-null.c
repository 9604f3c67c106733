// verdict: false(valid-deref)
// flags: --check memory --engine unrolling
// report: use of an uninitialised pointer
// not: null pointer
// The pointer may happen to be zero, but the fault is that nothing has set it.
int main(void) {
  int *unset;
  return *unset;
}
