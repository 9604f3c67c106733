// verdict: unknown
void reach_error(void);
static int ready;
__attribute__((constructor)) static void start(void) {
  void inner(void) { ready = 1; }
  inner();
}
int main(void) { if (ready) reach_error(); }
