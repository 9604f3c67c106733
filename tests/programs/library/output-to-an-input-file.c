// verdict: unknown
// report: a stream that is open for reading
#include <assert.h>
#include <stdio.h>

int main(void) {
  FILE *file = fopen("log", "r");
  if (file) assert(fputc('a', file) == 'a');
}
