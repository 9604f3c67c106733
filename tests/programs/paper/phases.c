// verdict: false
// flags: --engine template
// Three phases with their own strides, and a target that only one parity hits.
void reach_error(void);

int main(void) {
  long long position = 0;
  while (position < 900000000000LL) {
    if (position < 1000000) position += 1;
    else if (position < 5000000000LL) position += 2;
    else position += 7;
  }
  if (position == 900000000006LL) reach_error();
}
