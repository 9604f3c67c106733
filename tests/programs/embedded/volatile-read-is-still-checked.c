// verdict: false(valid-deref)
// flags: --volatile input --check memory
volatile short cells[3];
int main(void) { return ((volatile int *)cells)[1]; }
