// verdict: unknown
// report: has a contract and no body
int positive(void) __CPROVER_ensures(__CPROVER_return_value > 0);
int main(void) { __CPROVER_assert(positive() > 0, "by its contract"); }
