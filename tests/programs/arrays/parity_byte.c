// verdict: true
// flags: --engine arrays
// A block that ends in the exclusive or of its bytes has the exclusive or 0.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    if (n < 1) return 0;
    unsigned char block[n + 1], parity = 0, check = 0;
    for (int i = 0; i < n; i++) block[i] = __VERIFIER_nondet_int();
    for (int i = 0; i < n; i++) parity ^= block[i];
    block[n] = parity;
    for (int i = 0; i <= n; i++) check ^= block[i];
    assert(check == 0);
}
