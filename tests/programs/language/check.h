/* A program that checks itself calls reach_error last, so its verdict is `false` only if every
   check holds and nothing on the way is undefined or unsupported. */
void abort(void);
void reach_error(void);
int __VERIFIER_nondet_int(void);
#define CHECK(...) if (!(__VA_ARGS__)) abort()
