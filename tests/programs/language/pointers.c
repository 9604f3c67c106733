// verdict: false
// Pointers to scalars, into arrays, to members, and to pointers.
#include "check.h"
#include <stddef.h>

struct link { struct link *next; };
struct item { int key; struct link link; short marks[3]; };

void swap(int *left, int *right) { int kept = *left; *left = *right; *right = kept; }
int *larger(int *left, int *right) { return *left > *right ? left : right; }

int sum(const int *first, const int *end) {
  int total = 0;
  while (first < end) total += *first++;
  return total;
}

int main(void) {
  int one = 1, two = 2, numbers[5] = {1, 2, 3, 4, 5}, grid[2][3] = {1, 2, 3, 4, 5, 6};
  swap(&one, &two);
  *larger(&one, &two) += 10;
  CHECK(one == 12 && two == 1 && sum(numbers + 1, &numbers[5]) == 14);
  int *cursor = numbers + 4, **handle = &cursor, (*row)[3] = grid;
  --*handle;
  CHECK(cursor[-1] == 3 && cursor - numbers == 3 && numbers - cursor == -3 && 1[cursor] == 5);
  CHECK(row[1][2] == 6 && **++row == 4 && sum(&grid[0][0], &grid[1][3]) == 21);
  struct item items[3] = {{1}, {2}, {3, {0}, {7, 8, 9}}};
  for (int index = 0; index < 2; index++) items[index].link.next = &items[index + 1].link;
  struct link *last = items[0].link.next->next;
  struct item *owner = (struct item *)((char *)last - offsetof(struct item, link));
  short *mark = owner->marks;
  CHECK(owner == items + 2 && owner->key == 3 && mark[two + 1] == 9 && !last->next);
  void *tagged = (void *)42;
  CHECK((long)tagged == 42 && tagged != NULL && tagged != &one && &one != &two);
  reach_error();
}
