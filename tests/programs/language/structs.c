// verdict: false
// Structs are copied when they are assigned, passed and returned.
#include "check.h"

struct vector { int length; long items[40]; struct { char tag; int *owner; } label; };

struct vector grown(struct vector vector, long item) {
  vector.items[vector.length++] = item;
  return vector;
}

int main(void) {
  int owner = 3;
  struct vector empty = {.label = {'v', &owner}}, one = grown(empty, 5), two, three;
  three = two = grown(one, 6);
  two.items[0] = 0;
  CHECK(empty.length == 0 && one.length == 1 && three.items[0] == 5 && three.items[1] == 6);
  CHECK(*three.label.owner == 3 && grown(two, 7).items[2] == 7 && (owner ? one : two).length == 1);
  reach_error();
}
