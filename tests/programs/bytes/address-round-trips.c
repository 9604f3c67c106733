// verdict: false
// An address survives a tag, a member, a union, a trip through its bytes and an exclusive or.
#include <stdint.h>
#include <stdlib.h>
#include "../language/check.h"

struct node { int key; uintptr_t link; };

static void swap(void *left, void *right, size_t size) {
  for (char *a = left, *b = right; size--; a++, b++) { char kept = *a; *a = *b; *b = kept; }
}

int main(void) {
  struct node first = {1}, *second = malloc(sizeof *second);
  second->key = 2;
  first.link = (uintptr_t)second | 1;
  struct node *tagged = (struct node *)first.link;
  CHECK(tagged != second && ((uintptr_t)tagged & 1) && (char *)tagged == (char *)second + 1);
  CHECK(((struct node *)((uintptr_t)tagged - 1))->key == 2);
  second->link = (uintptr_t)&first ^ (uintptr_t)second;
  CHECK(((struct node *)(second->link ^ (first.link & ~1)))->key == 1);
  union { struct node *pointer; uintptr_t number; } both = {second};
  CHECK(both.number == (uintptr_t)second);
  both.number = (uintptr_t)&first;
  CHECK(both.pointer == &first);
  struct node *pair[2] = {&first, second};
  swap(&pair[0], &pair[1], sizeof *pair);
  CHECK(pair[0]->key == 2 && pair[1]->key == 1);
  char buffer[40], *none = 0;
  int *aligned = (int *)(((uintptr_t)buffer + 15) & ~(uintptr_t)15);
  *aligned = 7;
  CHECK(buffer[(char *)aligned - buffer] == 7 && none - none == 0);
  reach_error();
}
