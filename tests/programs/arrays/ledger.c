// verdict: true
// flags: --engine arrays
// A cell is set on both sides or on neither, so the two sums cancel.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    long long debit[n], credit[n], balance = 0;
    for (int i = 0; i < n; i++) debit[i] = credit[i] = 0;
    do {
        int k = __VERIFIER_nondet_int();
        if (k < 0 || k >= n) return 0;
        debit[k] = k;
        credit[n - 1 - k] = -k;
    } while (__VERIFIER_nondet_int());
    for (int i = 0; i < n; i++) balance += debit[i] + credit[i];
    assert(balance == 0);
}
