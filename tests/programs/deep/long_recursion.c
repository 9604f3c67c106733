// verdict: false
// flags: --engine acceleration
// The stack is an array that the calls fill and the returns read.
void reach_error(void);
typedef unsigned long long u64;
static u64 triple(u64 n) { return n ? triple(n - 1) + 3 : 0; }
int main(void) {
  if (triple(2000000000000) == 6000000000000) reach_error();
}
