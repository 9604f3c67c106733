// verdict: false
// report: with level = 3, limit = 2
void reach_error(void);
static void require(int holds) { if (!holds) reach_error(); }
int main(void) {
  int level = 3, limit = 2;
  require(level <= limit);
}
