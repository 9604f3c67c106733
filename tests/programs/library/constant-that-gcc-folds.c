// verdict: unknown
// report: leaves open
void reach_error(void);
int main(int argc, char **argv) { if (__builtin_constant_p(argc * 0)) reach_error(); }
