// verdict: false
// flags: --engine arrays
// The closed form of the cells tells the length from which one of them is set.
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1 || n > 80000) return 0;
    char *marks = malloc(n);
    for (int i = 0; i < n; i++) marks[i] = i / 1000 > 76;
    for (int i = 0; i < n; i++) assert(!marks[i]);
}
