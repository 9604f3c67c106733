// verdict: true
#include <assert.h>
#include <stdlib.h>
int main(void) {
  if (getenv("HOME")) assert(getenv("HOME"));
}
