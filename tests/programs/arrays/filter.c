// verdict: true
// flags: --engine arrays
// The cells that are kept pass the test, and are as many as a later count finds.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    int a[n], kept[n], length = 0, others = 0;
    for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++)
        if (a[i] > 0) kept[length++] = a[i];
    for (int i = 0; i < n; i++)
        if (a[i] <= 0) others++;
    assert(length + others == n);
    for (int i = 0; i < length; i++) assert(kept[i] > 0);
}
