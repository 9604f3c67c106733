// verdict: unknown
// report: the program's own `putchar`
// gcc turns this `printf` into `putchar`.
void reach_error(void);
int printf(const char *, ...);
int putchar(int letter) { return reach_error(), letter; }

int main(void) { printf("."); }
