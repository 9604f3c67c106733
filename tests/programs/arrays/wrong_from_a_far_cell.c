// verdict: false
// flags: --engine acceleration
// The test of a quotient is one of the index, so a single cycle reaches the far cell.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1 || n > 20000000) return 0;
    char *marks = malloc(n);
    for (int i = 0; i < n; i++) marks[i] = i / 70000 > 250;
    for (int i = 0; i < n; i++) assert(!marks[i]);
}
