// verdict: true
int main(void) {
  int cells[4];
  __CPROVER_assume(__CPROVER_forall { int i; (0 <= i && i < 4) ==> cells[i] > i });
  __CPROVER_assert(cells[3] > 3, "the last");
  __CPROVER_assert(!__CPROVER_exists { unsigned i; i < 4 && cells[i] == 0 }, "none");
}
