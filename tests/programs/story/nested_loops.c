// verdict: false
// flags: --engine acceleration
// report: Depth: 2,000,000,002,000,000,001 loop steps
// report: 1,000,000,001 on line 12
// report: 2,000,000,001,000,000,000 on line 13
// report: cells = 2000000000000000000 (was 1999999999999999999)
// report: false, with row = 1000000000
// not: for example
void reach_error(void);
int main(void) {
  unsigned long long cells = 0;
  for (int row = 0; row < 1000000000; row++)
    for (int column = 0; column < 2000000000; column++) cells++;
  if (cells == 2000000000000000000) reach_error();
}
