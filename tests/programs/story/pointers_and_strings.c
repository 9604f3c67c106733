// verdict: false(valid-deref)
// flags: --check memory
// report: with to = &line.text[4]
// report: from = &"hello"[4]
// report: line.text[3] = 'l'
// not: line.text[4] =
struct line { int length; char text[4]; };
static void copy(char *to, const char *from) {
  while (*from) {
    *to = *from;
    to++, from++;
  }
}
int main(void) {
  struct line line;
  copy(line.text, "hello");
}
