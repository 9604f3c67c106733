// verdict: true
// The stored certificate has no invariant for the loop that reads the name.
#include <stdio.h>
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  char name[8] = "pump";
  for (unsigned ticks = 0; __VERIFIER_nondet_int(); ticks += 2) {
    printf("%s %u\n", name, ticks);
    if (ticks == 7) reach_error();
  }
}
