// verdict: false
// property: termination
// flags: --engine recurrence
// A congruence keeps the counter from its limit, however often it wraps.

int main(void) {
  for (unsigned offset = 2; offset != 4001; offset += 4) {}
}
