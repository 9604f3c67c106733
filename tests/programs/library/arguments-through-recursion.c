// verdict: false
// `argv` comes back as the result of a recursive function, and only then is its second string read.
void reach_error(void);

char **saved;
char **arguments(int depth) { return depth ? arguments(depth - 1) : saved; }

int main(int count, char **all) {
  saved = all;
  char **again = arguments(1);
  if (all[0][0] == 'x' && again[1]) reach_error();
}
