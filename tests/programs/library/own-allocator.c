// verdict: unknown
// report: the program's own `malloc`
// glibc's `strdup` calls the `malloc` that the program defines.
#include <string.h>
void reach_error(void);

static char arena[64];
static size_t used;
void *malloc(size_t size) { return arena + (used += size) - size; }

int main(void) {
  if (strdup("text") == arena) reach_error();
}
