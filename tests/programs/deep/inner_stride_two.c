// verdict: false
// flags: --engine acceleration
// The inner count is half the outer variable, rounded up.
void reach_error(void);
int main(void) {
  long long visits = 0;
  for (int row = 0; row < 2000000000; row++)
    for (int column = 0; column < row; column += 2) visits++;
  if (visits == 1000000000000000000) reach_error();
}
