// verdict: true
// flags: --engine invariants
// A fact about all cells is carried back through a copy and an update in place.
#include <assert.h>

#define LENGTH 500000
int main(void) {
    int raw[LENGTH], scaled[LENGTH];
    for (int i = 0; i < LENGTH; i++) raw[i] = i + 1;
    for (int i = LENGTH - 1; i >= 0; i--) scaled[i] = raw[i];
    for (int i = 0; i < LENGTH; i++) scaled[i] *= 3;
    for (int i = 0; i < LENGTH; i++) assert(scaled[i] == 3 * i + 3);
}
