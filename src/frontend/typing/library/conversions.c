/* The conversions of strings to numbers in <stdlib.h> and <inttypes.h>. */

enum { NO_DIGIT = 36 };

static int digit_value(int letter, const int base) {
  if (letter >= '0' && letter <= '9') return letter - '0';
  if (base && base <= 10) return NO_DIGIT;
  return islower(letter) ? letter - 'a' + 10 : isupper(letter) ? letter - 'A' + 10 : NO_DIGIT;
}

/* An integer of any size, as far as its digits have been read. */
struct numeral { unsigned long long magnitude; _Bool is_negative, is_too_large; };

static void append_digit(struct numeral *numeral, unsigned digit, const unsigned base) {
  if (numeral->magnitude > ~0ULL / base || numeral->magnitude == ~0ULL / base && digit > ~0ULL % base)
    numeral->is_too_large = 1;
  else numeral->magnitude = numeral->magnitude * base + digit;
}

/* `most` is the greatest value of the type. What is out of range becomes the nearest that is not. */
static long long as_signed(const struct numeral *numeral, const long long most) {
  if (numeral->is_too_large || numeral->magnitude > (unsigned long long)most + numeral->is_negative) {
    __builtin_set_errno(ERANGE);
    return numeral->is_negative ? -most - 1 : most;
  }
  return numeral->is_negative ? -numeral->magnitude : numeral->magnitude;
}

static unsigned long long as_unsigned(const struct numeral *numeral, const unsigned long long most) {
  if (numeral->is_too_large || numeral->magnitude > most) return __builtin_set_errno(ERANGE), most;
  return numeral->is_negative ? -numeral->magnitude : numeral->magnitude;
}

static struct numeral read_numeral(const char *text, char **end, const int given_base) {
  struct numeral numeral = {0};
  if (given_base < 0 || given_base == 1 || given_base > 36) return __builtin_set_errno(EINVAL), numeral;
  size_t index = 0, used = 0;
  while (isspace(text[index])) index++;
  numeral.is_negative = text[index] == '-';
  if (text[index] == '-' || text[index] == '+') index++;
  int base = given_base ? given_base : text[index] == '0' ? 8 : 10;
  if ((given_base == 0 || given_base == 16) && text[index] == '0' && tolower(text[index + 1]) == 'x')
    base = 16, used = index + 1, index += 2;
  for (; digit_value(text[index], given_base) < base; used = ++index)
    append_digit(&numeral, digit_value(text[index], given_base), given_base ? given_base : base);
  if (end) *end = (char *)text + used;
  return numeral;
}

static long long read_signed(const char *text, char **end, const int base, const long long most) {
  struct numeral numeral = read_numeral(text, end, base);
  return as_signed(&numeral, most);
}

static unsigned long long read_unsigned(const char *text, char **end, const int base, const unsigned long long most) {
  struct numeral numeral = read_numeral(text, end, base);
  return as_unsigned(&numeral, most);
}

long strtol(const char *text, char **end, const int base) { return read_signed(text, end, base, ~0UL / 2); }
long long strtoll(const char *text, char **end, const int base) { return read_signed(text, end, base, ~0ULL / 2); }
long long strtoimax(const char *text, char **end, const int base) { return strtoll(text, end, base); }
unsigned long strtoul(const char *text, char **end, const int base) { return read_unsigned(text, end, base, ~0UL); }
unsigned long long strtoull(const char *text, char **end, const int base) { return read_unsigned(text, end, base, ~0ULL); }
unsigned long long strtoumax(const char *text, char **end, const int base) { return strtoull(text, end, base); }
int atoi(const char *text) { return strtol(text, 0, 10); }
long atol(const char *text) { return strtol(text, 0, 10); }
long long atoll(const char *text) { return strtoll(text, 0, 10); }

/* Any result of reading a float that starts at `text`. */
static double unknown_real(const char *text, char **end) {
  size_t used = __builtin_doubtful_size();
  __builtin_only_if(used <= strlen(text));
  if (end) *end = (char *)text + used;
  if (__builtin_doubtful_size()) __builtin_set_errno(ERANGE);
  return __builtin_doubtful_double();
}

/* If the digits and the power of ten are both exact, one operation rounds as glibc does. That is so
   up to `most_digits` and `most_exponent`. Any other number has an unknown value. */
static double read_real(const char *text, char **end, const long long most_digits, const int most_exponent) {
  size_t index = 0, used = 0;
  while (isspace(text[index])) index++;
  int is_negative = text[index] == '-', is_past_point = 0, exponent = 0;
  if (text[index] == '-' || text[index] == '+') index++;
  const unsigned char *start = (const unsigned char *)text + index;
  if (!strncasecmp(start, (void *)"inf", 3) || !strncasecmp(start, (void *)"nan", 3) || !strncasecmp(start, (void *)"0x", 2))
    return unknown_real(text, end);
  long long digits = 0;
  for (; isdigit(text[index]) || text[index] == '.' && !is_past_point; index++) {
    if (text[index] == '.') is_past_point = 1;
    else digits = digits * 10 + (text[index] - '0'), exponent -= is_past_point;
    if (used || text[index] != '.') used = index + 1;
    if (digits > most_digits || exponent < -most_exponent) return unknown_real(text, end);
  }
  if (used && tolower(text[index]) == 'e') {
    int sign = text[++index] == '-' ? -1 : 1, written = 0;
    if (text[index] == '-' || text[index] == '+') index++;
    for (; isdigit(text[index]) && written < 100; used = ++index) written = written * 10 + (text[index] - '0');
    exponent += sign * written;
  }
  if (abs(exponent) > most_exponent) return unknown_real(text, end);
  double power = 1;
  for (int factors = abs(exponent); factors > 0; factors--) power *= 10;
  if (end) *end = (char *)text + used;
  double magnitude = exponent < 0 ? digits / power : digits * power;
  return is_negative && used ? -magnitude : magnitude;
}

double strtod(const char *text, char **end) { return read_real(text, end, 1LL << 53, 22); }
float strtof(const char *text, char **end) { return read_real(text, end, 1 << 24, 10); }
double atof(const char *text) { return strtod(text, 0); }
