// verdict: unknown
int x = 1;
int main(void) {
  goto after;
  int x = __real__ 0;
after:
  x = 2;
  { extern int x; if (x == 1) reach_error(); }
}
