// verdict: false
// Floats round as IEEE 754 says, in their own precision.
#include "check.h"
#include <float.h>
#include <math.h>

int main(void) {
  double tenth = 0.1, zero = 0;
  float large = 16777216;
  CHECK(tenth + 0.2 != 0.3 && 0.1f != tenth && (float)tenth == 0.1f && large + 1 == large);
  CHECK(0x1.8p1 == 3 && 1e-320 > 0 && .5e1f == 5 && (int)-2.9 == -2 && (_Bool)tenth);
  CHECK(!(zero / zero < 1) && !(zero / zero >= 1) && isnan(NAN) && 1 / -zero == -INFINITY);
  CHECK(sqrt(large) == 4096 && fabs(-tenth) == tenth && !-zero);
  CHECK(floor(-2.5) == -3 && ceil(2.5) == 3 && round(-2.5) == -3 && 1 / ceil(-tenth) < 0);
  CHECK(fmax(NAN, tenth) == tenth && DBL_MAX * 2 == INFINITY && 1 + DBL_EPSILON > 1);
  int whole = 7;
  whole *= 0.5;
  CHECK(whole == 3);
  reach_error();
}
