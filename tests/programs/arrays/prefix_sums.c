// verdict: true
// flags: --engine arrays
// Each cell depends on the one before, and on another array.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    int a[n], from = __VERIFIER_nondet_int(), to = __VERIFIER_nondet_int();
    long long sums[n + 1], sum = 0;
    sums[0] = 0;
    for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++) sums[i + 1] = sums[i] + a[i];
    if (from < 0 || from > to || to > n) return 0;
    for (int i = from; i < to; i++) sum += a[i];
    assert(sum == sums[to] - sums[from]);
}
