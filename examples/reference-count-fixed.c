// As reference-count.c, but a reader is turned away when the count is about to wrap.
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
  while (__VERIFIER_nondet_bool() && shared->references < UINT32_MAX - 1) shared->references++;

  shared->references++;
  release(shared);
  shared->data[0] = 'x';
  return 0;
}
