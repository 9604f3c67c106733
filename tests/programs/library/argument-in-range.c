// verdict: true
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
  if (argc != 2) return fprintf(stderr, "usage: %s LEVEL\n", argv[0]), 2;
  int level = atoi(argv[1]);
  if (level < 0 || level > 9) return 1;
  assert(level * level < 100);
}
