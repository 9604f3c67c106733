/* <errno.h>. */

static int errno;

int *__errno_location(void) {
  __builtin_assumption("A library function sets `errno` only if it fails.");
  return &errno;
}

static void set_errno(int code) { errno = code; }

char *strerror(int code) {
  switch (code) {
  case 0: return "Success";
  case ENOENT: return "No such file or directory";
  case EINVAL: return "Invalid argument";
  case ERANGE: return "Numerical result out of range";
  default: return __builtin_unknown_string();
  }
}
