// verdict: false(valid-deref)
// flags: --check memory
// harness: AddressSanitizer
#include <stdlib.h>
int main(int argc, char **argv) { return atoi(argv[1]); }
