// verdict: true
// flags: --engine invariants
// The assertion is about a cell that an input chooses.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);
extern unsigned __VERIFIER_nondet_uint(void);

#define LENGTH 300000
int main(void) {
    int levels[LENGTH], limit = __VERIFIER_nondet_int();
    for (unsigned i = 0; i < LENGTH; i++) levels[i] = __VERIFIER_nondet_int();
    for (unsigned i = 0; i < LENGTH; i++)
        if (levels[i] > limit) levels[i] = limit;
    unsigned probe = __VERIFIER_nondet_uint();
    if (probe < LENGTH) assert(levels[probe] <= limit);
}
