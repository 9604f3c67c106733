// verdict: false(valid-deref)
// flags: --check memory
// report: a read of 2 bytes at offset -2 of `levels` (6 bytes)
// report: declared at
// harness: stack-buffer-underflow
int main(void) {
  short levels[3] = {0}, *cursor = levels;
  return cursor[-1];
}
