// verdict: true
// flags: --check memory --engine invariants
// report: cursor.$offset: how far `cursor` points into its object
int main(void) {
  int cells[1000];
  for (int *cursor = cells; cursor != cells + 1000; cursor++) *cursor = 0;
}
