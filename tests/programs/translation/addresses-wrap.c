// verdict: false
// Offsets wrap at the width of a pointer, and null moves like any other address.
#include "../language/check.h"
#include <stddef.h>
#include <stdint.h>

struct link { struct link *next; };
struct job { int id; struct link link; };

struct job *job_of(struct link *link, size_t back) { return (struct job *)((char *)link + back); }

int main(void) {
  struct job job = {7};
  CHECK(job_of(&job.link, -offsetof(struct job, link))->id == 7);
  int cells[4] = {1, 2, 3, 4}, *end = cells + 4;
  volatile size_t minus_two = -2;
  CHECK(end[minus_two] == 3 && *(end + (size_t)-4) == 1 && end + minus_two == &cells[2]);

  struct { char *cursor; } handles[2] = {0};
  for (int turn = 0; turn < 3; turn++) handles[turn & 1].cursor += 2;
  CHECK(handles[0].cursor && handles[0].cursor != handles[1].cursor);
  CHECK((uintptr_t)handles[0].cursor == 4 && handles[1].cursor == (char *)2);
  CHECK(handles[1].cursor - 2 == 0 && (char *)8 - 8 == 0);
  struct job *none = job_of(job.link.next, -offsetof(struct job, link));
  CHECK(none != 0 && &none->link == 0);
  reach_error();
}
