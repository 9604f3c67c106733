// verdict: false
// flags: --data-model ILP32
#include <float.h>
#include <math.h>
#include "../language/check.h"

int main(void) {
  CHECK(FLT_EVAL_METHOD == 0 && sizeof(float_t) == sizeof(float));
  reach_error();
}
