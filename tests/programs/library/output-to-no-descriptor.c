// verdict: unknown
// report: not open for writing
#include <assert.h>
#include <stdio.h>

int main(void) { assert(dprintf(-1, "a") == 1); }
