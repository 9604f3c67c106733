// verdict: false
// flags: --engine template --arithmetic ideal -k 3 -d 2
// Only one number of rings gives this area, and no small multipliers show which.
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  int rings = __VERIFIER_nondet_int();
  long area = 1;
  for (long ring = 1; ring <= rings; ring++) area += 6 * ring;
  if (area == 14700210001) reach_error();
}
