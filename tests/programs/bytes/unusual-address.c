// verdict: unknown
// report: an unusual address
// C allows an object in the first page, and Linux puts none there.
#include "../language/check.h"

int main(void) {
  int value;
  if ((unsigned long)&value < 4096) reach_error();
}
