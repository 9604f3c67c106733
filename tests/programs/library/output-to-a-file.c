// verdict: true
#include <assert.h>
#include <stdio.h>

int main(void) {
  FILE *file = fopen("log", "rb+");
  if (file) assert(fputc('a', file) == 'a' && fwrite("bc", 1, 2, file) == 2);
  assert(dprintf(2, "done") == 4);
}
