// verdict: unknown
__attribute__((constructor)) static void start(void) { switch (0) case __real__ 0: reach_error(); }
int main(void) {}
