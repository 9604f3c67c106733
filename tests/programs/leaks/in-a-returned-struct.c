// verdict: false(valid-memtrack)
// flags: --check leaks
#include <stdlib.h>
struct text { char *bytes; int length; };
static struct text make(void) { return (struct text){malloc(3), 3}; }
int main(void) {
  int length = make().length;
  exit(length);
}
