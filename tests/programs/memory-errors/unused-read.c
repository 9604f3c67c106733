// verdict: false(valid-deref)
// flags: --check memory
// report: null pointer dereference: a read of 4 bytes
int main(void) {
  int *pointer = 0;
  (void)*pointer;
}
