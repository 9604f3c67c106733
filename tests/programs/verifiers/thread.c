// verdict: unknown
int done;
int main(void) {
__CPROVER_ASYNC_1: done = 1;
  __CPROVER_assert(done, "the thread may not have run");
}
