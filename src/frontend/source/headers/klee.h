/* Stands in for KLEE's header where that is not installed. */
#pragma once
#include <stddef.h>
#include <stdint.h>
void klee_make_symbolic(void *, size_t, const char *);
int klee_int(const char *), klee_range(int, int, const char *);
uintptr_t klee_choose(uintptr_t);
void klee_assume(uintptr_t), klee_assert(_Bool), klee_silent_exit(int), klee_abort(void);
void klee_report_error(const char *, int, const char *, const char *);
