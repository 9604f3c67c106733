// verdict: false
// flags: --engine acceleration
// The deadline wraps before the clock does.
void reach_error(void);
int main(void) {
  unsigned now = 0;
  for (;; now += 10) {
    unsigned deadline = now + 5000;
    if (deadline < now) reach_error();
  }
}
