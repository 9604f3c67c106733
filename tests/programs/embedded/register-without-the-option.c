// verdict: unknown
// report: `--volatile input`
int main(void) { if (*(volatile int *)0x20000000) reach_error(); }
