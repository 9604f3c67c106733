// verdict: unknown
// report: is lock-free
char bytes[8];

int main(void) { assert(__atomic_always_lock_free(4, &bytes[1])); }
