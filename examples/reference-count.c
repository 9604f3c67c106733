// Each reader of a shared buffer holds a reference. A client that keeps opening readers wraps the
// count, and the next reader to close frees the buffer under all the others.
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
bool __VERIFIER_nondet_bool(void);

struct buffer {
  uint32_t references;
  char data[16];
};

static struct buffer *shared;

static void release(struct buffer *buffer) {
  if (--buffer->references == 0) free(buffer);
}

int main(void) {
  shared = malloc(sizeof *shared);
  shared->references = 1;
  while (__VERIFIER_nondet_bool()) shared->references++;

  shared->references++;
  release(shared);
  shared->data[0] = 'x';
  return 0;
}
