// verdict: unknown
// report: `atexit` in a destructor
#include <stdlib.h>
void reach_error(void);

static void last(void) { reach_error(); }
__attribute__((destructor)) static void tear_down(void) { atexit(last); }

int main(void) {}
