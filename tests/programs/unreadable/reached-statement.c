// verdict: unknown
// report: on line 5
int main(void) {
  int x = 1;
  x = __imag__ x;
  if (x) reach_error();
}
