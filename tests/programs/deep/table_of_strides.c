// verdict: false
// flags: --engine acceleration
void reach_error(void);
static const int strides[4] = {3, 1, 4, 2};
int main(void) {
  unsigned long long sum = 0;
  for (unsigned long long i = 0; i < 4000000000002; i++) sum += strides[i % 4];
  if (sum == 10000000000004) reach_error();
}
