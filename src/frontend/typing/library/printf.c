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

/* Digits are counted and written five at a time, with no loop that would need an invariant. */

static int count_five(unsigned long long value, const unsigned __int128 unit, const unsigned base, const int bits) {
  if (unit >> bits) return 0;
  return (value >= unit) + (value >= unit * base) + (value >= unit * base * base) + (value >= unit * base * base * base) +
         (value >= unit * base * base * base * base);
}

/* Zero has none. `step` is the fifth power of the base. */
static int count_with(unsigned long long value, const unsigned base, const unsigned __int128 step, const int bits) {
  return count_five(value, 1, base, bits) + count_five(value, step, base, bits) + count_five(value, step * step, base, bits) +
         count_five(value, step * step * step, base, bits) + count_five(value, step * step * step * step, base, bits);
}

static int count_digits(unsigned long long value, const unsigned base, const int bits) {
  return count_with(value, base, base * base * base * base * base, bits);
}

/* `rest` ends in the digit that stands so many places before the last. */
static void put_digit(char *to, const size_t size, size_t end, size_t count, const unsigned place, unsigned long long rest,
                      const unsigned base, const int flags) {
  int digit = rest % base;
  if (place < count) format_byte(to, size, end - 1 - place, base <= 10 || digit < 10 ? '0' + digit : (flags & CAPITALS ? 'A' : 'a') + digit - 10);
}

/* Gives the digits before those five. */
static unsigned long long put_five(char *to, const size_t size, size_t end, size_t count, const unsigned place,
                                   unsigned long long rest, const unsigned base, const int flags) {
  put_digit(to, size, end, count, place, rest, base, flags);
  put_digit(to, size, end, count, place + 1, rest /= base, base, flags);
  put_digit(to, size, end, count, place + 2, rest /= base, base, flags);
  put_digit(to, size, end, count, place + 3, rest /= base, base, flags);
  put_digit(to, size, end, count, place + 4, rest /= base, base, flags);
  return rest / base;
}

/* Writes the last `count` digits of a value of so many bits. */
static size_t put_digits(char *to, const size_t size, size_t length, unsigned long long value, size_t count,
                         const unsigned base, const int bits, const int flags) {
  size_t end = length + count;
  if (!size) return end;
  value = put_five(to, size, end, count, 0, value, base, flags);
  if (bits > 8) value = put_five(to, size, end, count, 5, value, base, flags);
  if (bits > 32 || base == 8) value = put_five(to, size, end, count, 10, value, base, flags);
  if (bits > 32) value = put_five(to, size, end, count, 15, value, base, flags);
  if (bits > 32 && base == 8) put_five(to, size, end, count, 20, value, base, flags);
  return end;
}

static char sign_of(int is_negative, const int flags) { return is_negative ? '-' : flags & PLUS ? '+' : flags & SPACE ? ' ' : 0; }

static int pads_with_zeros(const int flags, const int width) { return flags & ZEROS && !(flags & LEFT) && width > 0; }

static size_t put_integer(char *to, const size_t size, size_t length, const int flags, const int width, const int precision,
                          char sign, unsigned long long value, const unsigned base, const int bits) {
  size_t digits = count_digits(value, base, bits);
  if (flags & ALTERNATE && base == 8 || precision < 0 && !digits) digits++;
  size_t prefix = flags & ALTERNATE && base == 16 && value ? 2 : sign != 0;
  size_t zeros = precision >= 0 ? lacking(precision, digits) : pads_with_zeros(flags, width) ? lacking(width, prefix + digits) : 0;
  length = pad(to, size, length, flags, width, prefix + zeros + digits, 0);
  if (prefix) length = format_byte(to, size, length, sign ? sign : '0');
  if (flags & ALTERNATE && prefix == 2) length = format_byte(to, size, length, flags & CAPITALS ? 'X' : 'x');
  if (precision >= 0 || flags & ZEROS) length = repeat(to, size, length, '0', zeros);
  length = put_digits(to, size, length, value, digits, base, bits, flags);
  return pad(to, size, length, flags, width, prefix + zeros + digits, 1);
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
  size_t zeros = pads_with_zeros(flags, width) ? lacking(width, digits + others) : 0;
  length = pad(to, size, length, flags, width, zeros + digits + others, 0);
  if (sign) length = format_byte(to, size, length, sign);
  if (flags & ZEROS) length = repeat(to, size, length, '0', zeros);
  length = put_digits(to, size, length, whole, digits, 10, 64, 0);
  if (places || flags & ALTERNATE) length = format_byte(to, size, length, '.');
  length = put_digits(to, size, length, decimals, places, 10, 64, 0);
  return pad(to, size, length, flags, width, zeros + digits + others, 1);
}

/* The result of `puts`. */
static int length_of_line(const char *text) { return strlen(text) + 1; }
