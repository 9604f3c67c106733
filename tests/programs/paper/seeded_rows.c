// verdict: false
// flags: --engine template
// The guards give every row, which leaves a linear program for the ranks.
void reach_error(void);

int main(void) {
  unsigned pages = 0;
  for (; pages < 3000000000u; pages++)
    for (unsigned line = 0; line < 4000000000u; line++) {}
  if (pages == 3000000000u) reach_error();
}
