// verdict: unknown
enum sign { MINUS = -1, PLUS = __real__ 1 };
int main(void) { enum sign sign = -1; if (sign < 0) reach_error(); }
