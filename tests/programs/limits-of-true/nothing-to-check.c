// verdict: true
// report: nothing to check
void reach_error(void);
void unused(void) { reach_error(); }
int main(void) {}
