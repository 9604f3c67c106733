// verdict: false
// flags: --engine acceleration
// The checksum has no closed form, and needs none.
void reach_error(void);
int main(void) {
  unsigned long long i = 0, checksum = 1;
  for (; i != 999999999999; i += 3) checksum = checksum * checksum ^ i;
  reach_error();
  return checksum & 1;
}
