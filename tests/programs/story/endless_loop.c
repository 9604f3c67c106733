// verdict: false(termination)
// flags: --check termination
// report: Some steps:
// report: true, with days = 366
// not: harness
int main(void) {
  int days = 366;
  while (days > 365) {
    if (days > 366) days -= 366;
  }
}
