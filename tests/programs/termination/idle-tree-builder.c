// verdict: false(termination)
// flags: --check termination --engine recurrence
// The shortest endless run adds no node, so each of its inputs keeps one value.
#include <stdlib.h>

int __VERIFIER_nondet_int(void);
struct node { struct node *left, *right; };

int main(void) {
  struct node *root = calloc(1, sizeof *root);
  while (__VERIFIER_nondet_int()) {
    struct node *at = root;
    while (at->left && at->right) at = __VERIFIER_nondet_int() ? at->left : at->right;
    if (!at->left && __VERIFIER_nondet_int()) at->left = calloc(1, sizeof *at);
    if (!at->right && __VERIFIER_nondet_int()) at->right = calloc(1, sizeof *at);
  }
}
