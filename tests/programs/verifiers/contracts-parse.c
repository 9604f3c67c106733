// verdict: true
// report: Contract clauses are neither checked nor relied on
struct flags { unsigned low : 3; } flags;
int count(int n)
  __CPROVER_requires(n >= 0 && __CPROVER_forall { int i; i < 0 ==> i < n })
  __CPROVER_assigns()
  __CPROVER_ensures(__CPROVER_return_value == __CPROVER_old(n))
{
  int i = 0;
  while (i < n) __CPROVER_loop_invariant(i <= n) __CPROVER_decreases(n - i) { i++; }
  return i + flags.low;
}
int main(void) { __CPROVER_assert(count(3) == 3, "it counts"); }
