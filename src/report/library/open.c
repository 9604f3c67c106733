int open(const char *name, int flags, ...) {
  int *__errno_location(void), openat(int, const char *, int, ...), error = next_input();
  if (error) *__errno_location() = error;
  return error ? -1 : openat(-1, "/dev/null", flags & 3);
}

int open64(const char *name, int flags, ...) { return open(name, flags); }
