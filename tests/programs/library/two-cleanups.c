// verdict: unknown
// report: two `cleanup` attributes
void reach_error(void);
void first(int *unused) { reach_error(); }
void second(int *unused) {}

int main(void) { __attribute__((cleanup(first))) int guard __attribute__((cleanup(second))) = 0; }
