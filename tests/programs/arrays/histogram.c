// verdict: true
// flags: --engine arrays
// The data choose the cells, and each turn adds 1 to their sum.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int(), m = __VERIFIER_nondet_int();
    if (n < 1 || m < 1) return 0;
    int counts[m];
    long long total = 0;
    for (int j = 0; j < m; j++) counts[j] = 0;
    for (int i = 0; i < n; i++) {
        int bin = __VERIFIER_nondet_int();
        if (bin < 0 || bin >= m) return 0;
        counts[bin]++;
    }
    for (int j = 0; j < m; j++) total += counts[j];
    assert(total == n);
}
