// verdict: unknown
// report: without `gnu::`
void reach_error(void);
[[constructor]] void set_up(void) { reach_error(); }

int main(void) {}
