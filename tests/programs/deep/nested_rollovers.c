// verdict: false
// flags: --engine acceleration
// Three periods, each within the next, in one loop.
void reach_error(void);
int main(void) {
  int millis = 0, seconds = 0, minutes = 0;
  long long hours = 0;
  while (1) {
    if (++millis == 1000) { millis = 0; seconds++; }
    if (seconds == 60) { seconds = 0; minutes++; }
    if (minutes == 60) { minutes = 0; hours++; }
    if (hours == 876543210 && minutes == 17 && seconds == 4 && millis == 321) reach_error();
  }
}
