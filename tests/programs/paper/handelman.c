// verdict: false
// flags: --engine template --arithmetic ideal --entry program --universal
// A linear witness for a polynomial target.
void reach_error(void);
double __VERIFIER_nondet_double(void);

void program(void) {
  double width = 1, height = 1;
  while (width < 1000000 || height < 1000000) {
    double gain = __VERIFIER_nondet_double();
    if (gain < 1 || gain > 2) gain = 1;
    if (width < 1000000) width += gain;
    else height += gain;
  }
  if (width * height >= 1000000000000) reach_error();
}
