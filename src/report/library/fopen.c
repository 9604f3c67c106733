void *fopen(const char *name, const char *mode) {
  int *__errno_location(void), error = *mode == 'r' || *mode == 'w' || *mode == 'a' ? next_input() : 22;
  if (error) *__errno_location() = error;
  return error ? 0 : open_stream(mode);
}

void *fopen64(const char *name, const char *mode) { return fopen(name, mode); }
