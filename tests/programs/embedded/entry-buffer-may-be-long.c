// verdict: false
// flags: --entry parse
#include <assert.h>
void parse(const char *text) { if (text) assert(text[5] != 'x'); }
