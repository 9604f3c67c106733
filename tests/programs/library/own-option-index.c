// verdict: unknown
int getopt(int, char **, const char *), optind = 1;
void reach_error(void);
int main(void) {
  char *arguments[] = {"name", "-a", 0};
  getopt(2, arguments, "a");
  if (optind == 1) reach_error();
}
