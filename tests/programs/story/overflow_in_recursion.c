// verdict: false(no-overflow)
// flags: --check overflow
// report: with n = 13, factorial(n - 1) = 479001600
// report: returns 39916800
static int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
int main(void) { return factorial(13); }
