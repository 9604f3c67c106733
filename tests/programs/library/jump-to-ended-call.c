// verdict: false(valid-deref)
// flags: --check memory
#include <setjmp.h>
static jmp_buf saved;
static int save(void) { return setjmp(saved); }
int main(void) { if (!save()) longjmp(saved, 1); }
