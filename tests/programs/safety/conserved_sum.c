// verdict: true
// flags: --engine invariants
// A linear equality that the assertion does not spell out.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int stock = __VERIFIER_nondet_int(), ordered = stock, boxes = 0, loose = 0;
    if (stock < 0) return 0;
    while (stock > 0) {
        if (stock >= 12 && __VERIFIER_nondet_int()) {
            stock -= 12;
            boxes++;
        } else {
            stock--;
            loose++;
        }
    }
    assert(12 * boxes + loose == ordered);
}
