// verdict: true
// flags: --engine spacer
// What holds depends on the state, which is Spacer's strength.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int state = 0, held = 0, retries = 0;
    while (__VERIFIER_nondet_int()) {
        switch (state) {
        case 0: held++; state = 10; break;
        case 10: state = __VERIFIER_nondet_int() ? 20 : 30; break;
        case 20: retries++; state = retries < 3 ? 10 : 30; break;
        case 30: held--; retries = 0; state = 0; break;
        }
        assert(held <= 1 && retries <= 3);
    }
}
