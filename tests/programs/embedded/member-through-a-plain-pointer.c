// verdict: unknown
// flags: --volatile input
// report: a `volatile` member that is read through a plain pointer
#include <assert.h>
#include <string.h>
static struct { volatile int ready; int size; } shared;
int main(void) {
  int copy[2];
  memcpy(copy, (void *)&shared, sizeof copy);
  assert(!copy[0]);
}
