// verdict: unknown
// report: `long double` on line 7
#include "../language/check.h"

int main(void) {
  long double third = 1;
  third /= 3;
  reach_error();
}
