// verdict: true
// flags: --engine acceleration
// Written backwards, two cells at a turn, and then copied.
void reach_error(void);
static int table[1000000000], copy[1000000000];
int main(void) {
  for (int i = 999999999; i > 0; i -= 2) table[i] = table[i - 1] = 5;
  for (int i = 0; i < 1000000000; i++) copy[i] = table[i];
  if (copy[0] != 5 || copy[777777777] != 5) reach_error();
}
