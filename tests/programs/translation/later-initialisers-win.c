// verdict: false
// A designator discards the earlier values that it touches, and a range evaluates its value once.
#include "../language/check.h"

struct pair { int low, high; };
struct outer { struct pair pair; char text[4]; };
union shape { struct pair pair; struct { int x, y, z; } point; };

extern const int copied;
const struct pair origin = {3, 4};
const int copied = origin.high;
int *shared[2] = {[0 ... 1] = &(int){5}};
static const float unused[] = {1, 2.5L, 3, 4};

int calls;
int next(void) { return ++calls; }

int main(void) {
  struct outer outer = {.pair = origin, .text = "abc", .pair.low = 9, .text[1] = 'x'};
  CHECK(outer.pair.low == 9 && outer.pair.high == 0 && outer.text[2] == 'c');
  struct outer whole = {.pair.low = next(), .pair = origin};
  CHECK(whole.pair.low == 3 && calls == 0);
  union shape shape = {.pair.low = 1, .point.y = 2, .point.z = 3};
  CHECK(shape.point.x == 0 && shape.point.y == 2 && shape.point.z == 3);
  struct pair pairs[3] = {[0 ... 2] = {next(), 8}, [0] = {6}};
  CHECK(calls == 1 && pairs[0].low == 6 && pairs[0].high == 0 && pairs[2].low == 1);
  struct pair constants[2] = {[0 ... 1] = {7, 8}, [0].low = 6};
  CHECK(constants[0].low == 6 && constants[0].high == 8 && constants[1].low == 7);
  CHECK(copied == 4 && shared[0] == shared[1] && sizeof unused == 4 * sizeof(float));
  reach_error();
}
