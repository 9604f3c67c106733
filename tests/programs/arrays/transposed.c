// verdict: true
// flags: --engine arrays
// Rows have any length, and the copy goes column by column.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int(), m = __VERIFIER_nondet_int();
    if (n < 1 || m < 1) return 0;
    int a[n][m], b[m][n];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) a[i][j] = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) b[j][i] = a[i][j];
    for (int i = 0; i < n; i++)
        for (int j = 0; j < m; j++) assert(b[j][i] == a[i][j]);
}
