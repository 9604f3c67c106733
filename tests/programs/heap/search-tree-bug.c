// verdict: false(valid-memtrack)
// flags: --check all
// A binary search tree of any size is freed by rotations.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct tree { int key; struct tree *left, *right; };
int main(void) {
  struct tree *root = 0;
  while (__VERIFIER_nondet_int()) {
    struct tree *new = calloc(1, sizeof *new), **place = &root;
    new->key = __VERIFIER_nondet_int();
    while (*place) place = new->key < (*place)->key ? &(*place)->left : &(*place)->right;
    *place = new;
  }
  while (root) {
    struct tree *old = root;
    if ((root = old->left)) {
      old->left = 0;
      root->right = old;
    } else {
      root = old->right;
      free(old);
    }
  }
}
