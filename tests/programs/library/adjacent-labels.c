// verdict: true
// report: No two labels have the same address
int main(void) {
  void *first = &&start, *second = &&end;
start:
  assert(first != second);
end:;
}
