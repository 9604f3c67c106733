/* <unistd.h> and <fcntl.h>. */

enum { EBADF = 9, READABLE = 1, WRITABLE = 2 };

/* For each descriptor, what it is open for. */
static unsigned char descriptors[8] = {READABLE, WRITABLE, WRITABLE};

static int access_of(const int file) { return file >= 0 && file < 8 ? descriptors[file] : 0; }

int open(const char *name, const int flags, ...) {
  __builtin_assumption("`open` fails with any error, or gives the lowest descriptor that the program has not opened.");
  __builtin_require_string(name);
  int error = __builtin_input("open", 7, 0);
  if (error) return __builtin_set_errno(error), -1;
  int file = !descriptors[3] ? 3 : !descriptors[4] ? 4 : !descriptors[5] ? 5 : !descriptors[6] ? 6 : 7;
  if (descriptors[file] || (flags & 3) == 3) __builtin_unsupported("more than 8 open descriptors, or one without access");
  descriptors[file] = (flags & 3) + 1;
  return file;
}

int close(const int file) {
  if (file < 0) return __builtin_set_errno(EBADF), -1;
  if (file < 3) __builtin_unsupported("closing a standard descriptor");
  __builtin_assumption("`close` succeeds just for what `open` has opened.");
  if (!access_of(file)) return __builtin_set_errno(EBADF), -1;
  return descriptors[file] = 0;
}

long read(int file, unsigned char *bytes, const size_t size) {
  __builtin_assumption("`read` fails with any error, or gives any bytes.");
  if (file < 0) return __builtin_set_errno(EBADF), -1;
  /* A negative count is an error's number. */
  long count = __builtin_input("read", 32, 1);
  __builtin_only_if(count < 0 ? count > -128 : count <= size);
  if (count < 0) return __builtin_set_errno(-count), -1;
  for (long index = 0; index < count; index++) bytes[index] = __builtin_input("read", 8, 0);
  return count;
}

static void require_output_descriptor(const int file) {
  if (!(access_of(file) & WRITABLE)) __builtin_unsupported("writing to a descriptor that is not open for writing");
}

long write(const int file, const void *bytes, size_t size) {
  require_output_descriptor(file);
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
