// verdict: false
// report: depends on where objects lie (the address of value)
// Only some addresses lead to the error, and the report says so.
#include "../language/check.h"

int main(void) {
  int value;
  if ((unsigned long)&value % 64 == 0) reach_error();
}
