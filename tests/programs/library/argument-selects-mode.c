// verdict: false
// report: "-x"
// harness: Assertion
#include <assert.h>
#include <stdio.h>
#include <string.h>
int main(int argc, char **argv) {
  int create = 0, extract = 0;
  for (int i = 1; i < argc; i++) {
    if (!strcmp(argv[i], "-c")) create = 1;
    else if (!strcmp(argv[i], "-x")) extract = 1;
    else return fprintf(stderr, "usage: %s -c | -x\n", argv[0]), 2;
  }
  assert(!(create && extract));
}
