// verdict: false
// flags: --engine acceleration
// The scan passes a billion good cells before it meets the one that was left out.
void reach_error(void);
static int table[1000000001];
int main(void) {
  for (int i = 0; i < 1000000000; i++) table[i] = i + 7;
  for (int i = 0; i <= 1000000000; i++)
    if (table[i] != i + 7) reach_error();
}
