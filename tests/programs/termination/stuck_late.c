// verdict: false
// property: termination
// flags: --engine recurrence
// The run is stuck only after billions of steps.

int main(void) {
  long long charge = 0;
  while (charge < 6000000000)
    charge++;
  while (charge > 0)
    charge -= charge > 100;
}
