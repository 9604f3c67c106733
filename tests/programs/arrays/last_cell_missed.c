// verdict: unknown
// flags: --engine invariants
// The first loop stops one cell short, so no invariant may be found.
#include <assert.h>

#define LENGTH 900000000
int main(void) {
    static char marks[LENGTH];
    for (int i = 0; i < LENGTH - 1; i++) marks[i] = 1;
    for (int i = 0; i < LENGTH; i++) assert(marks[i] == 1);
}
