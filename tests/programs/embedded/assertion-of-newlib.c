// verdict: false
// harness: __assert_func was called
void __assert_func(const char *, int, const char *, const char *) __attribute__((noreturn));

int main(void) { __assert_func("main.c", 1, "main", "ready"); }
