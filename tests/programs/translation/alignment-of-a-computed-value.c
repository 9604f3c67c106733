// verdict: unknown
void reach_error(void);
typedef int aligned_int __attribute__((aligned(16)));
aligned_int value;
int main(void) { if (__alignof__(+value) == 16) reach_error(); }
