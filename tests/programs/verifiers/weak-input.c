// verdict: false
int nondet_int(void) __attribute__((weak));

int main(void) { assert(nondet_int() != 3); }
