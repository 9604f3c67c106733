// verdict: false
// Designators, elided braces, strings and static addresses.
#include "check.h"

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { int area; char tag; }; };

int primes[] = {2, 3, [4] = 11, 13};
int *third = &primes[4];
struct shape shapes[] = {"ab", 1, 2, 3, 4, 5, {.corners[1].y = 9, .tag = 'q'}};
const char *words[] = {"one", "two"};
extern int forward;
const int base = 3;
int forward = base + 1;
int ranged[6] = {[1 ... 3] = 8, 9};

int main(void) {
  int seed = 4;
  int grid[2][3] = {{1}, seed, seed + 1};
  struct point origin = {}, copy = {.y = seed};
  struct shape overridden = {.corners = {{1, 2}, {3, 4}}, .corners[0] = {.y = 5}, .name = "full"};
  struct point pair[] = {copy, {6}};
  CHECK(sizeof primes == 6 * sizeof(int) && primes[2] == 0 && *third == 11 && third[1] == 13);
  CHECK(shapes[0].name[1] == 'b' && shapes[0].corners[1].x == 3 && shapes[0].area == 5);
  CHECK(shapes[1].corners[1].y == 9 && shapes[1].tag == 'q' && words[1][1] == 'w');
  CHECK(forward == 4 && ranged[0] == 0 && ranged[3] == 8 && ranged[4] == 9 && ranged[5] == 0);
  CHECK(grid[0][1] == 0 && grid[1][1] == 5 && origin.y == 0 && pair[0].y == 4 && pair[1].x == 6);
  CHECK(overridden.corners[0].x == 0 && overridden.corners[1].x == 3 && overridden.name[3] == 'l');
  CHECK(((struct point){7, 8}).y == 8 && (int[]){1, 2, 3}[seed - 2] == 3);
  CHECK(sizeof "é" == 3 && sizeof L"ab" == 12 && "a\0b" "c"[3] == 'c');
  reach_error();
}
