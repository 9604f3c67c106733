/* The C library functions that are verified as if the program had defined them.
   Comparisons give what glibc's do with 64 bits: the difference of the first bytes that differ. */

typedef unsigned long size_t;
void *malloc(size_t);

/* These end the run unless so many bytes can be read, or the first pointer is to none of them. */
void __builtin_require_readable(const void *, size_t);
void __builtin_require_outside(const void *, const void *, size_t);

int abs(int value) { return value < 0 ? -value : value; }
long labs(long value) { return value < 0 ? -value : value; }
long long llabs(long long value) { return value < 0 ? -value : value; }

size_t strlen(const char *text) {
  size_t length = 0;
  while (text[length]) length++;
  return length;
}

size_t strnlen(const char *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

char *strcpy(char *to, const char *from) {
  size_t index = 0;
  for (; (to[index] = from[index]); index++) {}
  __builtin_require_outside(to, from, index + 1);
  __builtin_require_outside(from, to, index + 1);
  return to;
}

char *strncpy(char *to, const char *from, size_t size) {
  size_t index = 0;
  for (; index < size && from[index]; index++) to[index] = from[index];
  __builtin_require_outside(to, from, index < size ? index + 1 : size);
  __builtin_require_outside(from, to, index < size ? index + 1 : size);
  for (; index < size; index++) to[index] = 0;
  return to;
}

char *strcat(char *to, const char *from) {
  strcpy(to + strlen(to), from);
  return to;
}

char *strncat(char *to, const char *from, size_t limit) {
  size_t end = strlen(to), index = 0;
  for (; index < limit && from[index]; index++) to[end + index] = from[index];
  __builtin_require_outside(to, from, index);
  __builtin_require_outside(from, to, index ? end + index + 1 : 0);
  to[end + index] = 0;
  return to;
}

char *strdup(const char *text) { return strcpy(malloc(strlen(text) + 1), text); }

int strcmp(const char *left, const char *right) {
  size_t index = 0;
  while (left[index] && left[index] == right[index]) index++;
  return (unsigned char)left[index] - (unsigned char)right[index];
}

int strncmp(const char *left, const char *right, size_t limit) {
  for (size_t index = 0; index < limit; index++)
    if (!left[index] || left[index] != right[index])
      return (unsigned char)left[index] - (unsigned char)right[index];
  return 0;
}

int memcmp(const unsigned char *left, const unsigned char *right, size_t size) {
  __builtin_require_readable(left, size);
  __builtin_require_readable(right, size);
  for (size_t index = 0; index < size; index++)
    if (left[index] != right[index]) return left[index] - right[index];
  return 0;
}

void *memchr(char *bytes, int wanted, size_t size) {
  for (size_t index = 0; index < size; index++)
    if (bytes[index] == (char)wanted) return bytes + index;
  return 0;
}

char *strchr(char *text, int wanted) {
  size_t index = 0;
  for (; text[index] != (char)wanted; index++)
    if (!text[index]) return 0;
  return text + index;
}

char *strrchr(char *text, int wanted) {
  char *found = 0;
  for (size_t index = 0;; index++) {
    if (text[index] == (char)wanted) found = text + index;
    if (!text[index]) return found;
  }
}

char *strstr(char *text, const char *wanted) {
  size_t length = strlen(wanted), index = 0;
  for (; strncmp(text + index, wanted, length); index++)
    if (!text[index]) return 0;
  return text + index;
}

size_t strspn(const char *text, char *accepted) {
  size_t length = 0;
  while (text[length] && strchr(accepted, text[length])) length++;
  return length;
}

size_t strcspn(const char *text, char *rejected) {
  size_t length = 0;
  while (!strchr(rejected, text[length])) length++;
  return length;
}

/* The classes of the "C" locale, with the bits that glibc gives them. */

int isupper(int letter) { return letter >= 'A' && letter <= 'Z' ? 0x100 : 0; }
int islower(int letter) { return letter >= 'a' && letter <= 'z' ? 0x200 : 0; }
int isalpha(int letter) { return isupper(letter) || islower(letter) ? 0x400 : 0; }
int isdigit(int letter) { return letter >= '0' && letter <= '9' ? 0x800 : 0; }
int isalnum(int letter) { return isalpha(letter) || isdigit(letter) ? 0x8 : 0; }
int isspace(int letter) { return letter == ' ' || letter >= '\t' && letter <= '\r' ? 0x2000 : 0; }
int isprint(int letter) { return letter >= ' ' && letter <= '~' ? 0x4000 : 0; }
int isgraph(int letter) { return letter > ' ' && letter <= '~' ? 0x8000 : 0; }
int isblank(int letter) { return letter == ' ' || letter == '\t' ? 0x1 : 0; }
int iscntrl(int letter) { return letter >= 0 && letter < ' ' || letter == 127 ? 0x2 : 0; }
int ispunct(int letter) { return letter > ' ' && letter <= '~' && !isalnum(letter) ? 0x4 : 0; }

int isxdigit(int letter) {
  return isdigit(letter) || (letter | 32) >= 'a' && (letter | 32) <= 'f' ? 0x1000 : 0;
}

/* glibc takes a negative char, other than EOF, for the unsigned one. */
int tolower(int letter) {
  return isupper(letter) ? letter - 'A' + 'a' : letter >= -128 && letter < -1 ? letter + 256 : letter;
}

int toupper(int letter) {
  return islower(letter) ? letter - 'a' + 'A' : letter >= -128 && letter < -1 ? letter + 256 : letter;
}

/* From 2^52 on, every double is whole. A result of zero keeps the sign of the argument. */
double trunc(double value) {
  if (!(value > -0x1p52 && value < 0x1p52)) return value;
  return value > -1 && value < 1 ? value * 0 : (long long)value;
}

double floor(double value) { return trunc(value) > value ? trunc(value) - 1 : trunc(value); }
double ceil(double value) { return -floor(-value); }
double fmin(double left, double right) { return left < right || right != right ? left : right; }
double fmax(double left, double right) { return left > right || right != right ? left : right; }

double round(double value) {
  double whole = trunc(value);
  return value - whole >= 0.5 ? whole + 1 : whole - value >= 0.5 ? whole - 1 : whole;
}

/* gcc's built-ins, which the macros of <math.h> and <byteswap.h> expand to. */

long __builtin_expect(long value, long likely) { return value; }
int __builtin_isdigit(int letter) { return letter >= '0' && letter <= '9'; }
int isnan(double value) { return value != value; }
int __builtin_isinf_sign(double value) { return (value == 1.0 / 0.0) - (value == -1.0 / 0.0); }
int __builtin_isfinite(double value) { return value - value == 0; }
double __builtin_inf(void) { return 1.0 / 0.0; }
float __builtin_inff(void) { return 1.0f / 0.0f; }
double __builtin_huge_val(void) { return 1.0 / 0.0; }
float __builtin_huge_valf(void) { return 1.0f / 0.0f; }
double nan(const char *payload) { return 0.0 / 0.0; }
float nanf(const char *payload) { return 0.0f / 0.0f; }

unsigned short __builtin_bswap16(unsigned short value) { return value >> 8 | value << 8; }
unsigned __builtin_bswap32(unsigned value) {
  return (unsigned)__builtin_bswap16(value) << 16 | __builtin_bswap16(value >> 16);
}

unsigned long long __builtin_bswap64(unsigned long long value) {
  return (unsigned long long)__builtin_bswap32(value) << 32 | __builtin_bswap32(value >> 32);
}

int __builtin_popcount(unsigned value) {
  value -= value >> 1 & 0x55555555;
  value = (value & 0x33333333) + (value >> 2 & 0x33333333);
  return (value + (value >> 4) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

int __builtin_popcountll(unsigned long long value) {
  return __builtin_popcount(value) + __builtin_popcount(value >> 32);
}
int __builtin_popcountl(unsigned long value) { return __builtin_popcountll(value); }

int __builtin_ctz(unsigned value) {
  if (!value) __builtin_unreachable();
  return __builtin_popcount((value & -value) - 1);
}

int __builtin_clz(unsigned value) {
  if (!value) __builtin_unreachable();
  value |= value >> 1, value |= value >> 2, value |= value >> 4, value |= value >> 8;
  return __builtin_popcount(~(value | value >> 16));
}
