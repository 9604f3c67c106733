// verdict: false(valid-deref)
// flags: --entry get --check memory
int get(const int *cell) { return *cell; }
