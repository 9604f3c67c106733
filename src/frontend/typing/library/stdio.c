/* The streams of <stdio.h>. Each byte is an input, and is drawn just when glibc would ask the system
   for it, so that a harness can hand it to glibc then. */

struct stream {
  _Bool is_readable, is_read_only, is_at_end;
  /* A byte that has been drawn and not yet taken. */
  _Bool has_next;
  unsigned char next;
};

static struct stream standard_input = {1, 1};
static struct stream standard_output;
static struct stream standard_error;

void *stdin = &standard_input;
void *stdout = &standard_output;
void *stderr = &standard_error;

/* Whether anything but the scanning of a number may have depended on a byte that is not yet taken. */
static _Bool has_peeked;

static void require_input(struct stream *stream) {
  __builtin_assumption("A stream holds any bytes, and reading it fails only at its end.");
  if (!stream->is_readable) __builtin_unsupported("reading a stream that is closed, or open for writing");
}

static void require_output(struct stream *stream) {
  if (stream->is_read_only) __builtin_unsupported("the result of writing to a stream that is open for reading");
}

/* An input from -256 to 255 as a byte or `EOF`. Most stand for bytes, so that random runs get far. */
static int byte_of(int code) { return code < EOF ? code + 256 : code; }

static void put_back(struct stream *stream, int letter) {
  stream->is_at_end = letter == EOF, stream->has_next = letter != EOF, stream->next = letter;
}

static int next_byte(struct stream *stream) {
  require_input(stream);
  if (stream->has_next) return stream->has_next = 0, stream->next;
  if (stream->is_at_end) return EOF;
  int letter = byte_of(__builtin_input("stream", 9, 1));
  stream->is_at_end = letter == EOF;
  return letter;
}

int fgetc(struct stream *stream) { return __builtin_note_reading_bytes(), next_byte(stream); }
int getc(struct stream *stream) { return fgetc(stream); }
int _IO_getc(struct stream *stream) { return fgetc(stream); }
int getc_unlocked(struct stream *stream) { return fgetc(stream); }
int getchar(void) { return fgetc(stdin); }
int getchar_unlocked(void) { return fgetc(stdin); }
int feof(struct stream *stream) { return __builtin_note_reading_bytes(), stream->is_at_end; }
void clearerr(struct stream *stream) { __builtin_note_reading_bytes(), stream->is_at_end = 0; }

int ferror(struct stream *stream) {
  __builtin_require_readable(stream, 1);
  __builtin_assumption("No stream ever has an error.");
  return 0;
}

int ungetc(int letter, struct stream *stream) {
  if (letter == EOF) return EOF;
  require_input(stream), __builtin_note_reading_bytes();
  if (stream->has_next) __builtin_unsupported("`ungetc` when a byte has been put back already");
  put_back(stream, (unsigned char)letter), has_peeked = 1;
  return (unsigned char)letter;
}

char *fgets(char *line, const int size, struct stream *stream) {
  if (size <= 0) return 0;
  int length = 0;
  while (length < size - 1) {
    int letter = fgetc(stream);
    if (letter == EOF && !length) return 0;
    if (letter == EOF) break;
    line[length++] = letter;
    if (letter == '\n') break;
  }
  line[length] = 0;
  return line;
}

char *gets(char *line) {
  size_t length = 0;
  int letter;
  while ((letter = getchar()) != EOF && letter != '\n') line[length++] = letter;
  if (letter == EOF && !length) return 0;
  line[length] = 0;
  return line;
}

size_t fread(unsigned char *bytes, const size_t size, const size_t count, struct stream *stream) {
  size_t length = 0;
  for (int letter; length < size * count && (letter = fgetc(stream)) != EOF;) bytes[length++] = letter;
  return length ? length / size : 0;
}

/* glibc starts with 120 bytes. How it grows them depends on how the line arrives. */
long getdelim(char **line, size_t *size, int delimiter, struct stream *stream) {
  if (!line || !size) return __builtin_set_errno(EINVAL), -1;
  if (!*line || !*size) *line = malloc(*size = 120);
  size_t length = 0;
  for (int letter; (letter = fgetc(stream)) != EOF;) {
    if (length + 2 > *size) {
      __builtin_assumption("`getline` doubles the size of its buffer when that is full.");
      *line = realloc(*line, *size *= 2);
    }
    (*line)[length++] = letter;
    if (letter == (unsigned char)delimiter) break;
  }
  if (length) (*line)[length] = 0;
  return length ? length : -1;
}

long getline(char **line, size_t *size, struct stream *stream) { return getdelim(line, size, '\n', stream); }

struct stream *fopen(const char *name, const char *mode) {
  __builtin_assumption("`fopen` fails with any error, or gives a stream that is independent of all others.");
  __builtin_require_string(name);
  if (mode[0] != 'r' && mode[0] != 'w' && mode[0] != 'a') return __builtin_set_errno(EINVAL), (void *)0;
  int error = __builtin_input("fopen", 7, 0);
  if (error) return __builtin_set_errno(error), (void *)0;
  struct stream *stream = __builtin_reserve(sizeof *stream);
  stream->is_readable = mode[0] == 'r';
  stream->is_read_only = mode[0] == 'r' && mode[1] != '+' && (!mode[1] || mode[2] != '+');
  return stream;
}

struct stream *fopen64(const char *name, const char *mode) { return fopen(name, mode); }

int fileno(struct stream *stream) {
  if (stream != &standard_input && stream != &standard_output && stream != &standard_error)
    __builtin_unsupported("`fileno` of other than a standard stream");
  return stream == &standard_input ? 0 : stream == &standard_output ? 1 : 2;
}

int fclose(struct stream *stream) {
  __builtin_assumption("Output never fails.");
  stream->is_readable = 0;
  return 0;
}

size_t fwrite(const void *bytes, size_t size, size_t count, void *stream) {
  __builtin_assumption("Output never fails.");
  __builtin_require_readable(bytes, size * count);
  if (!stream) __builtin_require_readable(stream, size * count);
  return size ? count : 0;
}

int setvbuf(void *stream, char *buffer, int mode, size_t size) {
  if (buffer) __builtin_unsupported("a stream with a buffer of the program's own");
  if (!stream) __builtin_require_readable(stream, 1);
  return mode >= 0 && mode <= 2 ? 0 : EOF;
}

void setbuf(void *stream, char *buffer) { setvbuf(stream, buffer, 0, 0); }
