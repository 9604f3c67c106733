// verdict: true
// flags: --engine acceleration
// Each row is one turn of the outer loop, and the cells start out arbitrary.
void reach_error(void);
unsigned __VERIFIER_nondet_uint(void);
int main(void) {
  char cells[30000][30000];
  for (int row = 0; row < 30000; row++)
    for (int column = 0; column < 30000; column++) cells[row][column] = 3;
  unsigned row = __VERIFIER_nondet_uint(), column = __VERIFIER_nondet_uint();
  if (row < 30000 && column < 30000 && cells[row][column] != 3) reach_error();
}
