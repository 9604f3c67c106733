// verdict: true
// flags: --engine invariants
// The offset stays 6 modulo 16, through any number of wraps.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    unsigned offset = 6;
    while (__VERIFIER_nondet_int()) offset += __VERIFIER_nondet_int() ? 48 : 80;
    assert(offset != 1000);
}
