// verdict: false
// A length is fixed when its declaration is reached.
#include "check.h"

int corner(int rows, int columns, int grid[rows][columns]) { return grid[rows - 1][columns - 1]; }

int main(void) {
  int rows = __VERIFIER_nondet_int(), columns = 3;
  CHECK(rows == 2);
  int grid[rows][columns];
  typedef char line[columns++];
  for (int row = 0; row < rows; row++)
    for (int column = 0; column < 3; column++) grid[row][column] = 10 * row + column;
  CHECK(sizeof grid == 24 && sizeof grid[0] == 12 && sizeof(line) == 3 && columns == 4);
  CHECK(corner(2, 3, grid) == 12 && grid[0][2] == 2);
  reach_error();
}
