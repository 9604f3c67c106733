// verdict: false
// harness: Assertion
#include <assert.h>
#include <stdio.h>
#include <string.h>
int main(void) {
  struct { char magic[2]; unsigned short count; } header;
  FILE *file = fopen("table.bin", "rb");
  if (!file) return perror("table.bin"), 1;
  if (fread(&header, sizeof header, 1, file) == 1 && !memcmp(header.magic, "TB", 2)) assert(header.count != 1000);
  fclose(file);
}
