// verdict: unknown
// flags: --check leaks
// report: a block that only a number
#include <stdint.h>
#include <stdlib.h>

uintptr_t kept;

int main(void) { kept = (uintptr_t)malloc(8) | 1; }
