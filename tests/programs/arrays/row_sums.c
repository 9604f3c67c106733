// verdict: true
// flags: --engine arrays
// The sums of the rows add up to the sum of all cells.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    int a[n][800];
    long long rows[n], by_rows = 0, all = 0;
    for (int i = 0; i < n; i++) {
        rows[i] = 0;
        for (int j = 0; j < 800; j++) rows[i] += a[i][j];
    }
    for (int i = 0; i < n; i++) by_rows += rows[i];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < 800; j++) all += a[i][j];
    assert(by_rows == all);
}
