// verdict: true
// flags: --engine arrays
// An `or` that is 0 has absorbed only zeros.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    unsigned char a[n], b[n], difference = 0;
    for (int i = 0; i < n; i++) a[i] = __VERIFIER_nondet_int(), b[i] = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++) difference |= a[i] ^ b[i];
    if (difference == 0)
        for (int i = 0; i < n; i++) assert(a[i] == b[i]);
}
