// verdict: unknown
// flags: --engine invariants
// Every sample run satisfies the assertion, and it is no invariant.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int sent = 0, acknowledged = 0;
    while (__VERIFIER_nondet_int()) {
        sent++;
        if (sent != 70000001) acknowledged++;
        assert(sent == acknowledged);
    }
}
