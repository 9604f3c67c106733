// verdict: false
// harness: Assertion
#include <assert.h>
#include <setjmp.h>
#include <stdio.h>
static jmp_buf on_error;
static int depth;
static int term(void) {
  int letter = getchar();
  if (letter >= '0' && letter <= '9') return letter - '0';
  if (letter != '(') longjmp(on_error, 1);
  depth++;
  int value = term();
  if (getchar() != ')') longjmp(on_error, 2);
  depth--;
  return value;
}
int main(void) {
  if (setjmp(on_error) != 2) return depth ? 1 : term();
  assert(depth < 2);
}
