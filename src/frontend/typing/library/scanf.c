/* The directives of `scanf` and its kin, which lower/scan.rs calls in the order of the format.

   A source is a stream or, if `is_text` is set, the address of a pointer into a string. A directive
   gives 1 if it matched, 0 if it did not, and `EOF` if the source had ended. A width of 0 is no
   limit, and a size of 0 or a target that is not `is_stored` is a `*`. */

static int peek(void *source, const int is_text) {
  if (is_text) return **(unsigned char **)source ? **(unsigned char **)source : EOF;
  int letter = next_byte(source);
  put_back(source, letter);
  return letter;
}

static void take(void *source, const int is_text) {
  if (is_text) ++*(char **)source;
  else ((struct stream *)source)->has_next = 0;
}

static void *scan_standard_input(void) { return stdin; }

/* A run on a stream with more white space could do nothing that one without it cannot. */
static void skip_space(void *source, const int is_text) {
  if (is_text) {
    while (isspace(peek(source, is_text))) take(source, is_text);
    return;
  }
  struct stream *stream = source;
  if (stream->has_next && isspace(stream->next)) take(source, is_text);
  __builtin_only_if(!isspace(peek(source, is_text)));
}

/* For a directive that can leave a byte on a stream that it has looked at. */
static void note_peeking(const int is_text) {
  if (!is_text) has_peeked = 1, __builtin_note_reading_bytes();
}

static int scan_space(void *source, const int is_text) { return note_peeking(is_text), skip_space(source, is_text), 1; }

static int scan_literal(void *source, const int is_text, int wanted) {
  note_peeking(is_text);
  int letter = peek(source, is_text);
  if (letter == wanted) take(source, is_text);
  return letter == EOF ? EOF : letter == wanted;
}

static int scan_characters(void *source, const int is_text, const size_t width, char *target, const int is_stored) {
  if (!is_text) __builtin_note_reading_bytes();
  size_t length = 0;
  for (int letter; length < width && (letter = peek(source, is_text)) != EOF; length++) {
    if (is_stored) target[length] = letter;
    take(source, is_text);
  }
  return length ? 1 : EOF;
}

/* The set has a bit for each byte that it accepts. */
static int scan_set(void *source, const int is_text, const size_t width, char *target, const int is_stored,
                    const unsigned long long first, const unsigned long long second,
                    const unsigned long long third, const unsigned long long fourth) {
  note_peeking(is_text);
  size_t length = 0;
  int letter = 0;
  for (; (!width || length < width) && (letter = peek(source, is_text)) != EOF; length++) {
    unsigned long long bits = letter < 64 ? first : letter < 128 ? second : letter < 192 ? third : fourth;
    if (!(bits >> letter % 64 & 1)) break;
    if (is_stored) target[length] = letter;
    take(source, is_text);
  }
  if (length && is_stored) target[length] = 0;
  return length ? 1 : letter == EOF ? EOF : 0;
}

static int scan_word(void *source, const int is_text, const size_t width, char *target, const int is_stored) {
  scan_space(source, is_text);
  size_t length = 0;
  for (int letter; (!width || length < width) && (letter = peek(source, is_text)) != EOF && !isspace(letter); length++) {
    if (is_stored) target[length] = letter;
    take(source, is_text);
  }
  if (length && is_stored) target[length] = 0;
  return length ? 1 : EOF;
}

static void store_integer(void *target, const int size, long long value) {
  if (size == 1) *(signed char *)target = value;
  if (size == 2) *(short *)target = value;
  if (size == 4) *(int *)target = value;
  if (size == 8) *(long long *)target = value;
}

static int scan_position(char **source, char *start, void *target, const int size) {
  store_integer(target, size, *source - start);
  return 1;
}

/* Takes a byte of a number, and gives the next. glibc looks at that even if the width is used up. */
static int advance(void *source, const int is_text, long *room, const long width) {
  take(source, is_text);
  if (width) --*room;
  return peek(source, is_text);
}

static int scan_digits(void *source, const int is_text, const long width, void *target, const int size,
                       const int given_base, const int is_signed) {
  skip_space(source, is_text);
  int letter = peek(source, is_text), base = given_base ? given_base : 10, has_digit = 0;
  if (letter == EOF) return EOF;
  long room = width ? width : 1;
  struct numeral numeral = {.is_negative = letter == '-'};
  if (letter == '-' || letter == '+') letter = advance(source, is_text, &room, width);
  if ((given_base == 0 || given_base == 16) && room && letter == '0') {
    has_digit = 1, letter = advance(source, is_text, &room, width);
    if (room && tolower(letter) == 'x') base = 16, letter = advance(source, is_text, &room, width);
    else if (!given_base) base = 8;
  }
  for (; room && digit_value(letter, given_base) < base; letter = advance(source, is_text, &room, width))
    has_digit = 1, append_digit(&numeral, digit_value(letter, given_base), given_base ? given_base : base);
  if (!has_digit) return 0;
  if (is_signed) store_integer(target, size, as_signed(&numeral, size == 8 ? ~0ULL / 2 : ~0UL / 2));
  else store_integer(target, size, as_unsigned(&numeral, size == 8 ? ~0ULL : ~0UL));
  return 1;
}

/* A whole number on a stream is one input, and not one for each digit. The input before it says what
   comes: a byte up to 255, the end at 256, an integer above that, and a float below -256. */

enum { END = 256 };

static int is_sign(int letter) { return letter == '-' || letter == '+'; }

/* Draws the byte that ends a number: from 767 on it is `EOF` or counted from 768, and below that a
   newline, so that random runs get far. To a program that only scans numbers, a newline before
   that byte makes no difference. */
static void end_number(struct stream *stream) {
  if (!__builtin_reads_bytes()) {
    __builtin_input("stream", 1, 0), stream->has_next = 0;
    return;
  }
  int letter = __builtin_input("stream", 10, 0) - 768;
  put_back(stream, letter < EOF || isdigit(letter) ? '\n' : letter);
}

static int scan_integer(void *source, const int is_text, const long width, void *target, const int size,
                        const int base, const int is_signed) {
  if (width || base != 10) note_peeking(is_text);
  if (is_text || width || base != 10) return scan_digits(source, is_text, width, target, size, base, is_signed);
  struct stream *stream = source;
  require_input(stream);
  __builtin_assumption("Each number that `scanf` reads fits its type.");
  if (stream->is_at_end) return EOF;
  if (stream->has_next && !isspace(stream->next)) {
    if (has_peeked) return scan_digits(source, is_text, width, target, size, base, is_signed);
    /* Nothing has seen this sign, so the run with a space before it does the same. */
    __builtin_only_if(!is_sign(stream->next));
    return 0;
  }
  int code = __builtin_input("stream", 16, 0);
  if (code > END) {
    store_integer(target, size, __builtin_input("stream", size ? 8 * size : 8, is_signed));
    end_number(stream);
    return 1;
  }
  int letter = code == END ? EOF : code;
  __builtin_only_if(!isspace(letter));
  if (is_sign(letter)) letter = byte_of(__builtin_input("stream", 9, 1));
  __builtin_only_if(!isdigit(letter));
  put_back(stream, letter);
  return code == END ? EOF : 0;
}

static void store_real(void *target, const int size, double value) {
  if (size == 4) *(float *)target = value;
  if (size == 8) *(double *)target = value;
}

/* Whether glibc takes a byte that comes first as part of a float. */
static int starts_real(int letter) {
  return isdigit(letter) || is_sign(letter) || letter == '.' || tolower(letter) == 'i' || tolower(letter) == 'n';
}

/* Any result of scanning a float that is only partly there, or that the model has not worked out. */
static int scan_unknown_real(void *target, const int size) {
  if (__builtin_doubtful_size()) return 0;
  if (__builtin_doubtful_size()) __builtin_set_errno(ERANGE);
  store_real(target, size, __builtin_doubtful_double());
  return 1;
}

static int scan_real_in_text(char **source, void *target, const int size) {
  skip_space(source, 1);
  if (!starts_real(**source)) return **source ? 0 : EOF;
  char *end;
  double value = size == 8 ? strtod(*source, &end) : strtof(*source, &end);
  /* Unlike `strtod`, `scanf` cannot go back to before an exponent that has no digits. */
  if (end == *source || tolower(*end) == 'e') return unknown_real(*source, source), scan_unknown_real(target, size);
  store_real(target, size, value), *source = end;
  return 1;
}

static int scan_real(void *source, const int is_text, void *target, const int size) {
  if (is_text) return scan_real_in_text(source, target, size);
  struct stream *stream = source;
  require_input(stream);
  __builtin_assumption("Each number that `scanf` reads fits its type.");
  if (stream->is_at_end) return EOF;
  int letter = stream->next;
  if (!stream->has_next || isspace(letter)) {
    int code = __builtin_input("stream", 16, 1);
    if (code < -256) {
      double value = __builtin_input_double("stream");
      __builtin_only_if(size != 4 || __builtin_isnormal((float)value) || (float)value == value || value != value);
      /* glibc needs no byte after "infinity" or "nan". */
      store_real(target, size, value != value ? 0.0 / 0.0 : value), stream->has_next = 0;
      if (value - value == 0) end_number(stream);
      return 1;
    }
    letter = code == END ? EOF : byte_of(code);
    __builtin_only_if(code <= END && !isspace(letter));
    put_back(stream, letter);
  }
  if (!starts_real(letter)) return letter == EOF ? EOF : 0;
  size_t after = __builtin_doubtful_size();
  put_back(stream, after > 255 ? EOF : (int)after), has_peeked = 1;
  return scan_unknown_real(target, size);
}
