// verdict: true
// flags: --engine invariants
// The invariant is a cubic that only sample runs suggest.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int layers = __VERIFIER_nondet_int();
    if (layers < 0) return 0;
    long long built = 0, top = 0, balls = 0;
    while (built != layers) {
        built++;
        top += built;
        balls += top;
    }
    assert(6 * balls == (layers + 2LL) * (layers + 1LL) * layers);
}
