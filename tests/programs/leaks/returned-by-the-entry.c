// verdict: true
// flags: --check leaks --entry make
#include <stdlib.h>
struct text { char *letters; };
struct text *make(void) {
  struct text *made = malloc(sizeof *made);
  made->letters = malloc(4);
  return made;
}
