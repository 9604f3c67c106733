// verdict: false
// flags: --engine acceleration
// Each period adds to the same cells.
void reach_error(void);
int main(void) {
  unsigned long long buckets[5] = {0};
  for (unsigned long long i = 0; i < 5000000000002; i++) buckets[i % 5] += 2;
  if (buckets[1] == 2000000000002 && buckets[2] == 2000000000000) reach_error();
}
