// verdict: false(def-behavior)
// flags: --check undefined
// report: text = &number[0] "-0"
// report: with digit(number) = 0
static int digit(const char *text) {
  while (*text == '-') text++;
  return *text - '0';
}
int main(void) {
  char number[8] = "-7";
  number[1] = '0';
  return 10 / digit(number);
}
