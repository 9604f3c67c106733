// verdict: true
// flags: -fno-builtin-strcmp
#include <assert.h>
#include <string.h>

int main(void) { assert(strcmp("a", "d") == -3 && memcmp("ab", "ae", 2) == -1); }
