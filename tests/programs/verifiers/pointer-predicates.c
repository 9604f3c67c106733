// verdict: true
#include <stdlib.h>
int main(void) {
  __CPROVER_size_t size = nondet_size_t();
  __CPROVER_assume(size > 0 && size < 1000);
  char *block = malloc(size), *text = "abc", *ended;
  { char local; ended = &local; }
  __CPROVER_assert(__CPROVER_w_ok(block, size) && !__CPROVER_r_ok(block + 1, size), "its size");
  __CPROVER_assert(__CPROVER_r_ok(text, 4) && !__CPROVER_w_ok(text, 1), "a literal");
  __CPROVER_assert(!__CPROVER_r_ok(ended) && !__CPROVER_r_ok((void *)0, 0), "no object");
  __CPROVER_assert(__CPROVER_POINTER_OBJECT(block) != __CPROVER_POINTER_OBJECT(text), "two");
  free(block);
  __CPROVER_assert(!__CPROVER_r_ok(block, 1), "freed");
}
