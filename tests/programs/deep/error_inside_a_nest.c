// verdict: false
// flags: --engine acceleration
// The error needs three counters to meet, which no single bound says.
void reach_error(void);
int main(void) {
  for (unsigned x = 0; x < 3000000000U; x++)
    for (unsigned y = 0; y < 3000000000U; y++)
      for (unsigned z = 0; z < 3000000000U; z++)
        if (x == y + 5 && y == z && z == 2500000000U) reach_error();
}
