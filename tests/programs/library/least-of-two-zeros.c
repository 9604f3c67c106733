// verdict: unknown
// report: leaves open
#include <math.h>
void reach_error(void);
int main(void) {
  volatile double negative = -0.0, positive = 0.0;
  if (signbit(fmin(negative, positive))) reach_error();
}
