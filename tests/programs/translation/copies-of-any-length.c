// verdict: false
// Generic code grows and shifts arrays, and copies parts of numbers.
#include "../language/check.h"
#include <stdlib.h>
#include <string.h>

struct entry { int *value; char key; };

void *grow(void *block, size_t bytes) { return realloc(block, bytes); }
void drop_first(void *all, size_t count, size_t size) {
  memmove(all, (char *)all + size, (count - 1) * size);
}

int main(void) {
  int values[] = {10, 20, 30};
  struct entry *entries = 0;
  for (int count = 1; count <= 3; count++) {
    entries = grow(entries, count * sizeof *entries);
    entries[count - 1] = (struct entry){&values[count - 1], 'a' + count};
  }
  drop_first(entries, 3, sizeof *entries);
  CHECK(*entries[0].value == 20 && entries[1].key == 'd' && entries[2].key == 'd');

  unsigned words[3] = {0x11223344, 0x55667788, 0x99aabbcc}, into[3] = {0};
  memcpy((char *)into + 1, (void *)words, 6);
  CHECK(into[0] == 0x22334400 && into[1] == 0x00778811 && into[2] == 0);

  CHECK(realloc(entries, 0) == 0 && realloc(0, 0) != 0);
  volatile size_t many = (size_t)-1 / 4 + 2;
  CHECK(calloc(many, 4) == 0 && calloc(many, many) == 0);
  reach_error();
}
