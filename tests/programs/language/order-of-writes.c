// verdict: unknown
// Either call may come first.
#include "check.h"

int count;
int next(void) { return ++count; }

int main(void) {
  if (next() - next() > 0) reach_error();
}
