// verdict: true
// report: does not call the program's own `memcpy`
void *memcpy(void *to, const void *from, __SIZE_TYPE__ size) { return to; }

int main(void) {
  int from = 1, to;
  __builtin_memcpy(&to, &from, sizeof to);
  assert(to == 1);
}
