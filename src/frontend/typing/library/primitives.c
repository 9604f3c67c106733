/* What the models are written in terms of. Lowering gives these functions their meaning. */

typedef unsigned long size_t;

enum { EOF = -1 };
enum { ENOENT = 2, ENOMEM = 12, EINVAL = 22, ENOTTY = 25, EDOM = 33, ERANGE = 34 };

void *malloc(size_t);
void *aligned_alloc(size_t, size_t);
void *realloc(void *, size_t);
void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
void *__builtin_alloca(size_t);
void __builtin_unreachable(void);
double fabs(double);

/* These end the run unless so many bytes can be read, or the first pointer is to none of them. */
void __builtin_require_readable(const void *, size_t);
void __builtin_require_outside(const void *, const void *, size_t);

/* Ends the run unless a string can be read up to its zero. */
void __builtin_require_string(const char *);

/* Whether a string is short and known while lowering. If so, the next two work without a loop: one
   gives the first index of a byte, which may be the zero, or else -1; the other is `strncmp`. */
int __builtin_is_known(const char *);
int __builtin_index_in_known(const char *known, int byte);
int __builtin_compare_with_known(const char *known, const char *text, size_t limit);

/* Whether a pointer is into a literal whose length the second can give, whichever literal that is. */
int __builtin_is_in_literal(const char *);
size_t __builtin_length_in_literal(const char *);

/* The address of an element of an array. */
void *__builtin_element(const void *array, size_t index, size_t size);

/* Zeroed memory that the C library owns. It never ends, and cannot be freed or lost. */
void *__builtin_reserve(size_t);

/* A pointer to a string of which nothing is known but that it can be printed. */
char *__builtin_unknown_string(void);

/* Any number of so many bits. report/library says how a harness supplies each source. */
long long __builtin_input(const char *source, int bits, int is_signed);
double __builtin_input_double(const char *source);

/* The first marks code that looks at the bytes of a stream. The second says whether the program has
   any such code, or only scans numbers. */
void __builtin_note_reading_bytes(void);
int __builtin_reads_bytes(void);

/* Any value. A run that has taken one can stand in the way of `true`, but is no proof of `false`. */
size_t __builtin_doubtful_size(void);
double __builtin_doubtful_double(void);

/* Drops the run unless the condition holds. Other inputs have to lead to all that it could do. */
void __builtin_only_if(int);

/* Does nothing in a program that never looks at `errno`. */
void __builtin_set_errno(int);

/* Adds a sentence to the assumptions in the report. */
void __builtin_assumption(const char *);

/* Stops the run at a construct that has no model. */
void __builtin_unsupported(const char *);
