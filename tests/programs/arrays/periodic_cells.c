// verdict: true
// flags: --engine arrays
// The cells repeat with a period of 3, and a sum takes two of them in each turn.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    int a[n], b[2 * n];
    long long sum = 0, single = 0, paired = 0;
    for (int i = 0; i < n; i++) a[i] = i % 3;
    for (int i = 0; i < n; i++) sum += a[i];
    assert(sum == n - 1 || sum == n);
    for (int i = 0; i < 2 * n; i++) single += b[i];
    for (int i = 0; i < n; i++) paired += (long long)b[2 * i] + b[2 * i + 1];
    assert(single == paired);
}
