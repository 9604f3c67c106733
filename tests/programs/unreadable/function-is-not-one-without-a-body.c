// verdict: unknown
int state;
void set(int cells[__real__ 1]) { state = 1; }
int main(void) { set(0); if (state) reach_error(); }
