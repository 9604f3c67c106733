// verdict: unknown
void reach_error(void);
enum { SIZE = 1 };
int main(void) {
  goto inside;
  if (sizeof(enum { SIZE = sizeof(__real__ 1.0) })) {
  inside:
    if (SIZE == 8) reach_error();
  }
}
