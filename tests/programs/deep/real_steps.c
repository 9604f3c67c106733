// verdict: false
// flags: --engine acceleration --arithmetic ideal
void reach_error(void);
int main(void) {
  double level = 0, time = 0;
  while (level < 1000000000.25) {
    level += 0.5;
    time += 2;
  }
  if (time == 4000000002) reach_error();
}
