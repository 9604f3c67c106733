// verdict: false(valid-deref)
// flags: --check memory
// report: of `inner` (4 bytes), after the end of its lifetime
// harness: stack-use-after-scope
int main(void) {
  int *saved;
  { int inner = 1; saved = &inner; }
  return *saved;
}
