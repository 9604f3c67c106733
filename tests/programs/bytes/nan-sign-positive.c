// verdict: unknown
// report: the sign or the payload of a NaN
// The sign of a computed NaN depends on whether gcc folds the division.
void reach_error(void);

int main(void) {
  union { double real; long long bits; } number = {0.0 / 0.0};
  if (number.bits > 0) reach_error();
}
