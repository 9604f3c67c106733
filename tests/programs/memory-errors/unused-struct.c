// verdict: false(valid-deref)
// flags: --check memory
struct point { int x, y; };
int main(void) {
  struct point *origin = 0;
  (void)*origin;
}
