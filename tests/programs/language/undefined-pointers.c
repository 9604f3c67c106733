// verdict: true
// Null, freed and dangling pointers cannot be followed.
#include "check.h"
#include <stdlib.h>

int *escaped(void) { int local, *pointer = &local; return pointer; }

int main(void) {
  int *pointer = 0, choice = __VERIFIER_nondet_int();
  if (choice == 1) free(pointer = malloc(sizeof(int)));
  if (choice == 2) pointer = escaped();
  if (choice == 3) pointer = (int *)"text";
  *pointer = 1;
  reach_error();
}
