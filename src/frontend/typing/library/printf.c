/* The directives of `snprintf` and its kin, which lower/format.rs calls in the order of the format.

   Each gets the target, its size, and the length of the text so far, and gives the new length. A
   negative precision is none. */

enum { LEFT = 1, ZEROS = 2, PLUS = 4, SPACE = 8, ALTERNATE = 16, CAPITALS = 32 };

static size_t format_byte(char *to, const size_t size, size_t length, char byte) {
  if (size && length < size - 1) to[length] = byte;
  return length + 1;
}

static size_t format_end(char *to, const size_t size, size_t length) {
  if (size) to[length < size ? length : size - 1] = 0;
  return length;
}

static char *format_block(size_t length) { return malloc(length + 1); }

static size_t repeat(char *to, const size_t size, size_t length, char byte, size_t count) {
  for (size_t index = 0; size && index < count && length + index < size - 1; index++) to[length + index] = byte;
  return length + count;
}

static size_t lacking(const int width, size_t used) {
  size_t least = width < 0 ? -(size_t)width : width;
  return least > used ? least - used : 0;
}

/* The spaces on the left or the right of a field of which so many bytes are used. */
static size_t pad(char *to, const size_t size, size_t length, const int flags, const int width, size_t used, const int is_after) {
  if (!width || is_after != (flags & LEFT || width < 0)) return length;
  return repeat(to, size, length, ' ', lacking(width, used));
}

static size_t format_character(char *to, const size_t size, size_t length, const int flags, const int width, int letter) {
  length = pad(to, size, length, flags, width, 1, 0);
  length = format_byte(to, size, length, letter);
  return pad(to, size, length, flags, width, 1, 1);
}

static size_t format_string(char *to, const size_t size, size_t length, const int flags, const int width,
                            const int precision, const char *text) {
  if (!text) __builtin_unsupported("formatting a null string");
  size_t used = precision < 0 ? strlen(text) : strnlen(text, precision);
  if (size) __builtin_require_outside(text, to, length + used < size ? length + used + 1 : size);
  if (size) __builtin_require_outside(to, text, used);
  length = pad(to, size, length, flags, width, used, 0);
  for (size_t index = 0; size && index < used && length + index < size - 1; index++) to[length + index] = text[index];
  return pad(to, size, length + used, flags, width, used, 1);
}

/* Zero has none. Decimals are counted without a loop, which would need an invariant. */
static unsigned count_digits(unsigned long long value, const unsigned base, const int bits) {
  unsigned count = 0;
  if (base != 10) {
    for (; value; value /= base) count++;
    return count;
  }
  count = (value > 0) + (value > 9) + (value > 99) + (value > 999) + (value > 9999) + (value > 99999) +
          (value > 999999) + (value > 9999999) + (value > 99999999) + (value > 999999999);
  if (bits <= 32) return count;
  return count + (value > 9999999999) + (value > 99999999999) + (value > 999999999999) + (value > 9999999999999) +
         (value > 99999999999999) + (value > 999999999999999) + (value > 9999999999999999) +
         (value > 99999999999999999) + (value > 999999999999999999) + (value > 9999999999999999999U);
}

/* Writes the last `count` digits of a value. */
static size_t put_digits(char *to, const size_t size, size_t length, unsigned long long value, size_t count,
                         const unsigned base, const int flags) {
  for (size_t left = count; size && left; left--, value /= base) {
    int digit = value % base;
    format_byte(to, size, length + left - 1, base <= 10 || digit < 10 ? '0' + digit : (flags & CAPITALS ? 'A' : 'a') + digit - 10);
  }
  return length + count;
}

static char sign_of(int is_negative, const int flags) { return is_negative ? '-' : flags & PLUS ? '+' : flags & SPACE ? ' ' : 0; }

static size_t put_integer(char *to, const size_t size, size_t length, const int flags, const int width, const int precision,
                          char sign, unsigned long long value, const unsigned base, const int bits) {
  size_t digits = count_digits(value, base, bits), least = precision < 0 ? 1 : precision;
  if (flags & ALTERNATE && base == 8) digits++;
  if (digits < least) digits = least;
  size_t prefix = flags & ALTERNATE && base == 16 && value ? 2 : sign != 0;
  if (flags & ZEROS && !(flags & LEFT) && width > 0 && precision < 0) digits += lacking(width, prefix + digits);
  length = pad(to, size, length, flags, width, prefix + digits, 0);
  if (prefix) length = format_byte(to, size, length, sign ? sign : '0');
  if (flags & ALTERNATE && prefix == 2) length = format_byte(to, size, length, flags & CAPITALS ? 'X' : 'x');
  length = put_digits(to, size, length, value, digits, base, flags);
  return pad(to, size, length, flags, width, prefix + digits, 1);
}

static size_t format_signed(char *to, const size_t size, size_t length, const int flags, const int width,
                            const int precision, long long value, const int bits) {
  unsigned long long magnitude = value < 0 ? -(value + 1) + 1ULL : value;
  return put_integer(to, size, length, flags, width, precision, sign_of(value < 0, flags), magnitude, 10, bits);
}

static size_t format_unsigned(char *to, const size_t size, size_t length, const int flags, const int width,
                              const int precision, unsigned long long value, const int bits, const unsigned base) {
  return put_integer(to, size, length, flags, width, precision, 0, value, base, bits);
}

/* A text of which only the greatest length is known. */
static size_t format_open(char *to, const size_t size, size_t length, const int width, size_t longest) {
  size_t used = __builtin_doubtful_size(), least = lacking(width, 0);
  __builtin_only_if(used && used >= least && (used <= longest || used == least));
  for (size_t index = 0; size && index < used && length + index < size - 1; index++) to[length + index] = (char)__builtin_doubtful_size() ?: 1;
  return length + used;
}

/* `%e` and `%g` take up to 8 bytes besides the digits of their precision. */
static size_t format_exponential(char *to, const size_t size, size_t length, const int flags, const int width, const int precision) {
  return format_open(to, size, length, width, 8U + (precision < 0 ? 6 : precision));
}

static size_t format_pointer(char *to, const size_t size, size_t length, const int flags, const int width, const int precision) {
  return format_open(to, size, length, width, 3U + 2 * sizeof to + (precision < 0 ? 0 : precision));
}

/* `%f`. The fraction is worked on exactly, as a multiple of 2^-120. A number with lower bits than that
   is too small to show in 19 places. */
static size_t format_real(char *to, const size_t size, size_t length, const int flags, const int width,
                          const int precision, double value) {
  unsigned places = precision < 0 ? 6 : precision;
  if (!(fabs(value) < 0x1p63) || places > 19) return format_open(to, size, length, width, 311U + places);
  unsigned long long whole = fabs(value), decimals = 0, unit = 1;
  unsigned __int128 one = (unsigned __int128)1 << 120, rest = (fabs(value) - whole) * 0x1p120;
  for (unsigned place = 0; place < places; place++) {
    decimals = decimals * 10 + rest * 10 / one;
    rest = rest * 10 % one, unit *= 10;
  }
  if (rest > one / 2 || rest == one / 2 && (places ? decimals : whole) % 2) decimals++;
  if (decimals == unit) whole++;
  char sign = sign_of(is_negative(value), flags);
  size_t digits = whole ? count_digits(whole, 10, 64) : 1, others = (sign != 0) + (places || flags & ALTERNATE) + places;
  if (flags & ZEROS && !(flags & LEFT) && width > 0) digits += lacking(width, digits + others);
  length = pad(to, size, length, flags, width, digits + others, 0);
  if (sign) length = format_byte(to, size, length, sign);
  length = put_digits(to, size, length, whole, digits, 10, 0);
  if (places || flags & ALTERNATE) length = format_byte(to, size, length, '.');
  length = put_digits(to, size, length, decimals, places, 10, 0);
  return pad(to, size, length, flags, width, digits + others, 1);
}

/* The result of `puts`. */
static int length_of_line(const char *text) { return strlen(text) + 1; }
