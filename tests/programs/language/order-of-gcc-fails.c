// verdict: false
// report: a bug counts only in gcc's order
// The calls share a variable, and in gcc's order they lead to the error.
#include "check.h"

int count;
int number(int depth) { return depth ? 10 * number(depth - 1) + number(depth - 1) : ++count; }

int main(void) {
  CHECK(number(1) == 12);
  reach_error();
}
