// verdict: true
// flags: --engine arrays
// Two loops with the same start and step have the same result.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    unsigned char a[n], b[n];
    unsigned first = 7, second = 7;
    for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++) first = first * 31 + a[i];
    for (int i = 0; i < n; i++) b[i] = a[i];
    for (int i = 0; i < n; i++) second = second * 31 + b[i];
    assert(first == second);
}
