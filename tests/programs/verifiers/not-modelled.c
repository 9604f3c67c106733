// verdict: unknown
// report: `__CPROVER_array_set`
// not: no bug
int main(void) { int a[2] = {0}; __CPROVER_array_set(a, 1); __CPROVER_assert(a[0], "set"); }
