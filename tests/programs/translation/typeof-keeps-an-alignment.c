// verdict: unknown
// report: a layout that gcc does not confirm
void reach_error(void);
typedef int aligned_int __attribute__((aligned(16)));
aligned_int get(void);
struct holder { char tag; typeof(get()) value; };
int main(void) { if (sizeof(struct holder) == 32) reach_error(); }
