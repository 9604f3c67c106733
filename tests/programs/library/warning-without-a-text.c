// verdict: false(unreach-call)
// flags: --check all
#include <err.h>
#include <stddef.h>
void reach_error(void);

int main(void) {
  warn(NULL);
  reach_error();
}
