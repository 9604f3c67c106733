// verdict: true
// flags: --engine arrays
// The sum is made while the cells are drawn, and again after they have been overwritten.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    int a[n];
    long long before = 0, after = 0;
    for (int i = 0; i < n; i++) {
        a[i] = __VERIFIER_nondet_int();
        before += a[i];
    }
    for (int i = 0; i < n / 2; i++) {
        int first = a[i];
        a[i] = a[n - 1 - i];
        a[n - 1 - i] = first;
    }
    for (int i = 0; i < n; i++) after += a[i];
    assert(before == after);
}
