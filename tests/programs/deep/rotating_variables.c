// verdict: false
// flags: --engine acceleration
void reach_error(void);
int main(void) {
  long long a = 1, b = 20, c = 300;
  for (long long left = 3000000000001; left > 0; left--) {
    long long first = a;
    a = b;
    b = c;
    c = first + 1;
  }
  if (a == 1000000000020 && c == 1000000000002) reach_error();
}
