// verdict: unknown
// One argument ends the run, and the other reaches the error.
#include "check.h"

int stop(void) { abort(); }
int fail(void) { reach_error(); }
void both(int first, int second) {}

int main(void) {
  both(fail(), stop());
}
