// verdict: true
// flags: --check leaks
#include <stdlib.h>
static int *end;
int main(void) { end = (int *)malloc(4 * sizeof *end) + 4; }
