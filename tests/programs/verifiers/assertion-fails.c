// verdict: false
// report: level = 200
// harness: __CPROVER_assert failed
unsigned char nondet_uchar(void);
int main(void) {
  unsigned char level = nondet_uchar();
  __CPROVER_assume(level <= 200);
  __CPROVER_assert(level < 200, "the level is in range");
}
