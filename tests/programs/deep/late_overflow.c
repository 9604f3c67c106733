// verdict: false
// flags: --engine acceleration
// property: no-overflow
int main(void) {
  long long speed = 0, distance = 0;
  while (1) distance += ++speed;
}
