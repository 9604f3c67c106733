// verdict: unknown
extern int level;
int main(void) { if (level != 1) reach_error(); }
int level = __real__ 1;
