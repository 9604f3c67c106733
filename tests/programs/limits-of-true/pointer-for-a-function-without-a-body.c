// verdict: true
// flags: --check memory
// report: `show` makes no invalid access through its arguments.
void show(const char *);
int main(void) {
  char text[3] = "abc";
  show(text);
}
