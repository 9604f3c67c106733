// verdict: false
// Each call has its own parameters, locals, arrays and structs.
#include "check.h"
#include <stdlib.h>

struct pair { int low, high; };
struct tree { struct tree *left, *right; };

int is_odd(unsigned);
int is_even(unsigned number) { return number == 0 || is_odd(number - 1); }
int is_odd(unsigned number) { return number != 0 && is_even(number - 1); }
int fibonacci(int index) { return index < 2 ? index : fibonacci(index - 1) + fibonacci(index - 2); }
int divisor(int first, int second) { return second ? divisor(second, first % second) : first; }

struct pair advance(struct pair pair, int count) {
  return count ? advance((struct pair){pair.high, pair.low + pair.high}, count - 1) : pair;
}

void accumulate(int *outer, int depth) {
  int own[2] = {depth};
  if (depth) accumulate(&own[1], depth - 1);
  *outer = own[0] + own[1];
}

struct tree *grow(int depth) {
  if (!depth) return NULL;
  struct tree *tree = malloc(sizeof *tree);
  tree->left = grow(depth - 1);
  tree->right = grow(depth / 2);
  return tree;
}

int size(struct tree *tree) { return tree ? 1 + size(tree->left) + size(tree->right) : 0; }

int main(void) {
  int total;
  accumulate(&total, 4);
  CHECK(total == 10 && is_even(6) && fibonacci(7) == 13 && divisor(12, 42) == 6);
  CHECK(advance((struct pair){0, 1}, 6).low == 8 && size(grow(3)) == 5);
  reach_error();
}
