// verdict: true
// flags: --engine invariants
// Each phase has an equality of its own.
#include <assert.h>

int main(void) {
    int time = 0, height = 0;
    while (time < 9000000) {
        if (time < 2000000) height += 5;
        else if (time >= 7000000) height -= 5;
        time++;
    }
    assert(height == 0);
}
