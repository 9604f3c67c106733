// verdict: unknown
// report: leaves open
#include <math.h>
void reach_error(void);
int main(void) { if (pow(2, 0.5) > 2) reach_error(); }
