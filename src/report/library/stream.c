/* A stream from which the C library reads the run's bytes, and its numbers as text. */
struct pending { char text[40]; int next, is_after_number; };

static long read_stream(void *cookie, char *byte, unsigned long size) {
  struct pending *pending = cookie;
  if (!pending->text[pending->next]) {
    int code = next_input();
    if (pending->is_after_number) code = code < 767 || (code >= 768 + '0' && code <= 768 + '9') ? '\n' : code - 768;
    int is_byte = code >= -256 && code <= 255;
    pending->is_after_number = 0;
    if (code == -1 || code == 256) return 0;
    if (is_byte) return *byte = code, 1;
    union { long long integer; double real; } number = {next_input()};
    double real = number.real;
    if (code > 256) __builtin_sprintf(pending->text, "%lld", number.integer);
    else if (real - real == 0) __builtin_sprintf(pending->text, "%a", real);
    else __builtin_strcpy(pending->text, real > 0 ? "infinity" : real < 0 ? "-infinity" : "nan");
    pending->next = 0, pending->is_after_number = code > 256 || real - real == 0;
  }
  return *byte = pending->text[pending->next++], 1;
}

static long write_stream(void *cookie, const char *bytes, unsigned long size) { return size; }
static int close_stream(void *cookie) { return __builtin_free(cookie), 0; }

static void *open_stream(const char *mode) {
  struct functions { void *read, *write, *seek, *close; };
  void *fopencookie(void *, const char *, struct functions);
  struct functions functions = {read_stream, write_stream, 0, close_stream};
  return fopencookie(__builtin_calloc(1, sizeof(struct pending)), mode, functions);
}

int fileno(void *stream) {
  extern void *stdout, *stderr;
  return stream == stdout ? 1 : stream == stderr ? 2 : 0;
}

__attribute__((constructor(101))) static void replace_stdin(void) {
  extern void *stdin;
  stdin = open_stream("r");
}
