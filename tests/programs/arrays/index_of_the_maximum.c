// verdict: true
// flags: --engine arrays
// Each search is at least all cells, and is one of them.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    int a[n], best = 0;
    for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++)
        if (a[i] > a[best]) best = i;
    int most = a[0];
    for (int i = n - 1; i >= 0; i--)
        if (a[i] >= most) most = a[i];
    assert(most == a[best]);
}
