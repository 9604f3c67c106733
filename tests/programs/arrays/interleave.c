// verdict: true
// flags: --engine invariants
// Stores with a stride, in arrays of any length.
#include <assert.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int frames = __VERIFIER_nondet_int();
    if (frames < 1 || frames > 10000000) return 0;
    int mono[frames], stereo[2 * frames];
    for (int i = 0; i < frames; i++) mono[i] = __VERIFIER_nondet_int();
    for (int i = 0, out = 0; i < frames; i++) {
        stereo[out++] = mono[i];
        stereo[out++] = 0;
    }
    for (int i = 0; i < frames; i++) assert(stereo[2 * i] == mono[i]);
}
