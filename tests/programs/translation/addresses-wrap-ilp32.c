// verdict: false
// flags: --data-model ILP32
#include "addresses-wrap.c"
