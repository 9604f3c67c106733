#pragma GCC system_header
static int registered;
__attribute__((constructor)) static inline void count(void) { registered++; }
static inline void count_once_more(int *unused) { registered++; }
