// verdict: true
// flags: --check all
// Each call changes what the other gives, and the sum is the same.
#include <assert.h>
int __VERIFIER_nondet_int(void);

int cells[8], top;
int pop(void) { return cells[--top]; }
void push(int value) { cells[top++] = value; }

int main(void) {
  int number = __VERIFIER_nondet_int() % 100;
  push(number), push(3);
  push(pop() + pop());
  assert(pop() == number + 3);
}
