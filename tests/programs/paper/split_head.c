// verdict: false
// flags: --engine template -k 2 -d 1
// The level rises and then stays, so no convex region at the loop head holds the run.
void reach_error(void);

int main(void) {
  int level = 0;
  for (int hour = 0; hour < 900000000; hour++)
    if (hour < 300000000) level += 3;
  if (level == 900000000) reach_error();
}
