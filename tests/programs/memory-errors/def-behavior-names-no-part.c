// verdict: false(def-behavior)
// flags: --spec def-behavior
int main(void) { return *(volatile int *)0; }
