// verdict: false
// harness: klee_assert failed
int main(void) {
  static struct { char c; int i; } s;
  klee_make_symbolic(&s, sizeof s, "s");
  klee_assert(((char *)&s)[2] == 0);
}
