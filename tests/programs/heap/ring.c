// verdict: true
// flags: --check all --engine shapes
// A ring with its links inside its items, as in Linux.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
#include <stddef.h>
struct ring { struct ring *next, *prev; };
struct job { int is_urgent; struct ring ring; };
#define JOB(link) ((struct job *)((char *)(link) - offsetof(struct job, ring)))
static struct ring all = {&all, &all};
static void insert(struct ring *new, struct ring *before) {
  new->prev = before, new->next = before->next;
  new->next->prev = new;
  before->next = new;
}
int main(void) {
  while (__VERIFIER_nondet_int()) {
    struct job *job = malloc(sizeof *job);
    job->is_urgent = __VERIFIER_nondet_int() != 0;
    insert(&job->ring, job->is_urgent ? &all : all.prev);
  }
  for (int is_calm = 0; all.next != &all;) {
    struct job *job = JOB(all.next);
    assert(!is_calm || !job->is_urgent);
    is_calm = !job->is_urgent;
    all.next = job->ring.next, all.next->prev = &all;
    free(job);
  }
}
