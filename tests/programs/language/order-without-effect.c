// verdict: false
// These operands share variables, and every order gives the same result.
#include "check.h"

int latest, calls, cells[20];
int mark(int id) { latest = id; calls++; return id; }
int clear(int index) { cells[index] = 0; return 1; }
int positive(int number) { if (number <= 0) abort(); return number; }
int small(int number) { if (number > 99) reach_error(); return number; }

int main(void) {
  CHECK(mark(1) + mark(2) == 3 && calls == 2);
  for (int i = 0; i < 20; i++) cells[i] = i;
  for (int i = 0; i < 10; i++) CHECK(clear(i) + cells[i + 10] == i + 11);
  CHECK(positive(cells[11]) + small(cells[12]) == 23);
  reach_error();
}
