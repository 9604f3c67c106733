// verdict: false(termination)
// flags: --check termination
// A list is reversed and searched. That ends unless it is a cycle.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct node { int key; struct node *next; };
int main(void) {
  struct node *head = 0, *reversed = 0;
  for (int count = __VERIFIER_nondet_int(); count > 0; count--) {
    struct node *new = malloc(sizeof *new);
    new->key = count, new->next = head, head = new;
  }
  while (head) {
    struct node *moved = head;
    head = moved->next, moved->next = reversed ? reversed : moved, reversed = moved;
  }
  while (reversed && reversed->key != 0) reversed = reversed->next;
}
