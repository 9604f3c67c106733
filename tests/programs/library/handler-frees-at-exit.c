// verdict: true
// flags: --spec valid-memcleanup
#include <stdlib.h>
static char *cache;
static void drop(void) { free(cache); }
__attribute__((constructor)) static void fill(void) { cache = malloc(8), atexit(drop); }
int main(void) { exit(0); }
