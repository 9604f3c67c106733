// verdict: true
// flags: --check leaks
#include <stdlib.h>
int main(void) {
  char *lines[3];
  for (char **line = lines; line < lines + 3; line++) *line = malloc(4);
  for (int i = 0; i < 3; i++) free(lines[i]);
}
