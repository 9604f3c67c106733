// verdict: true
// flags: --arithmetic ideal --entry program
// Ideal integers do not wrap, and ideal literals are exact.
#include "check.h"

void program(unsigned char count, double amount) {
  if (count + 1 < count || amount + 0.1 + 0.2 != amount + 0.3) reach_error();
}
