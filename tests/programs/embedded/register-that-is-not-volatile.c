// verdict: false
// flags: --volatile input
#include <assert.h>
int main(void) { int *cell = (int *)0x20000000; *cell = 1; assert(*cell == 1); }
