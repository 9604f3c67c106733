// verdict: false
// flags: --engine template
// No guard says that the counters cannot pass the target: that row has to be solved for.
void reach_error(void);

int main(void) {
  for (int hour = 0; hour < 2000000000; hour++)
    for (int minute = 0; minute < 1000000000; minute++)
      if (hour == 1999999999 && minute == 999999999) reach_error();
}
