// verdict: false
// A function without a body returns any value, and changes nothing.
#include "check.h"

int total;
int sensor(const char *, int);

int main(void) {
  int before = total;
  if (sensor("name", 1) == 77 && total == before) reach_error();
}
