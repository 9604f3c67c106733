/* <unistd.h>. */

long read(int file, unsigned char *bytes, const size_t size) {
  __builtin_assumption("`read` fails with any error, or gives any bytes.");
  /* A negative count is an error's number. */
  long count = __builtin_input("read", 32, 1);
  __builtin_only_if(count < 0 ? count > -128 : count <= size);
  if (count < 0) return __builtin_set_errno(-count), -1;
  for (long index = 0; index < count; index++) bytes[index] = __builtin_input("read", 8, 0);
  return count;
}

long write(int file, const void *bytes, size_t size) {
  if (file != 1 && file != 2) __builtin_unsupported("`write` to other than standard output or standard error");
  __builtin_assumption("Output never fails.");
  __builtin_require_readable(bytes, size);
  return size;
}

static int terminals;

int isatty(int file) {
  if (file < 0 || file > 2) __builtin_unsupported("`isatty` of other than a standard stream");
  /* The lowest three bits are the answers. */
  if (!terminals) terminals = 8 + __builtin_input("isatty", 3, 0);
  if (!(terminals >> file & 1)) __builtin_set_errno(ENOTTY);
  return terminals >> file & 1;
}

static int process_id;

int getpid(void) {
  if (!process_id) process_id = __builtin_input("getpid", 22, 0) + 1;
  return process_id;
}
