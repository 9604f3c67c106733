/* <math.h>. `sqrt` and `fabs` are operators. */

/* From 2^52 on, every double is whole. A result of zero keeps the sign of the argument. */
double trunc(double value) {
  if (!(value > -0x1p52 && value < 0x1p52)) return value;
  return value > -1 && value < 1 ? value * 0 : (long long)value;
}

double floor(double value) { return trunc(value) > value ? trunc(value) - 1 : trunc(value); }
double ceil(double value) { return -floor(-value); }

/* Which of 0 and -0 is taken depends on how gcc orders the arguments. */
static int are_both_zeros(double left, double right) { return left == 0 && right == 0 && 1 / left != 1 / right; }

double fmin(double left, double right) {
  if (are_both_zeros(left, right) && __builtin_doubtful_size()) return left;
  return left < right || right != right ? left : right;
}

double fmax(double left, double right) {
  if (are_both_zeros(left, right) && __builtin_doubtful_size()) return left;
  return left > right || right != right ? left : right;
}

double round(double value) {
  double whole = trunc(value);
  return value - whole >= 0.5 ? whole + 1 : whole - value >= 0.5 ? whole - 1 : whole;
}

/* Adding 2^52 rounds to a whole number, and to the even one of two. */
double rint(double value) {
  if (!(fabs(value) < 0x1p52) || value == 0) return value;
  double magnitude = fabs(value) + 0x1p52 - 0x1p52;
  return value < 0 ? -magnitude : magnitude;
}

double nearbyint(double value) { return rint(value); }

/* x86 gives the least integer for what is out of range. */
static long long to_long_long(double whole) { return fabs(whole) < 0x1p63 ? (long long)whole : -0x7fffffffffffffffLL - 1; }
static long to_long(double whole) { return sizeof(long) == 8 ? to_long_long(whole) : fabs(whole) < 0x1p31 ? (long)whole : -0x7fffffff - 1; }

long lround(double value) { return to_long(round(value)); }
long lrint(double value) { return to_long(rint(value)); }
long long llround(double value) { return to_long_long(round(value)); }
long long llrint(double value) { return to_long_long(rint(value)); }

int isnan(double value) { return value != value; }
int __builtin_isinf_sign(double value) { return (value == 1.0 / 0.0) - (value == -1.0 / 0.0); }
int __builtin_isinf(double value) { return fabs(value) == 1.0 / 0.0; }
int isinf(double value) { return __builtin_isinf_sign(value); }
int __builtin_isfinite(double value) { return value - value == 0; }
int __builtin_isgreater(double left, double right) { return left > right; }
int __builtin_isgreaterequal(double left, double right) { return left >= right; }
int __builtin_isless(double left, double right) { return left < right; }
int __builtin_islessequal(double left, double right) { return left <= right; }
int __builtin_islessgreater(double left, double right) { return left < right || left > right; }
int __builtin_isunordered(double left, double right) { return left != left || right != right; }
double nan(const char *payload) { return 0.0 / 0.0; }
float nanf(const char *payload) { return 0.0f / 0.0f; }

/* What the macros of older versions of glibc call. */
int __isnan(double value) { return isnan(value); }
int __isnanf(float value) { return isnan(value); }
int isnanf(float value) { return isnan(value); }
int __isinf(double value) { return __builtin_isinf_sign(value); }
int __isinff(float value) { return __builtin_isinf_sign(value); }
int __finite(double value) { return __builtin_isfinite(value); }
int __finitef(float value) { return __builtin_isfinite(value); }
int finite(double value) { return __builtin_isfinite(value); }
int finitef(float value) { return __builtin_isfinite(value); }
int __fpclassify(double value) { return __builtin_fpclassify(0, 1, 4, 3, 2, value); }
int __fpclassifyf(float value) { return __builtin_fpclassify(0, 1, 4, 3, 2, value); }

union double_bits { double value; unsigned long long bits; };
union float_bits { float value; unsigned bits; };

static unsigned long long bits_of(double value) { return (union double_bits){.value = value}.bits; }
static double double_of(unsigned long long bits) { return (union double_bits){.bits = bits}.value; }
static int is_negative(double value) { return value < 0 ? 1 : value > 0 ? 0 : bits_of(value) >> 63; }
static int is_negative_float(float value) { return value < 0 ? 1 : value > 0 ? 0 : (union float_bits){.value = value}.bits >> 31; }

int __signbit(double value) { return is_negative(value); }
int __signbitf(float value) { return is_negative_float(value); }
double copysign(double value, double sign) { return is_negative(sign) ? -fabs(value) : fabs(value); }
float copysignf(float value, float sign) { return is_negative_float(sign) ? -fabs(value) : fabs(value); }

double modf(double value, double *whole) {
  *whole = trunc(value);
  return value == *whole ? (value < 0 ? -0.0 : value > 0 ? 0.0 : value) : value - *whole;
}

float modff(float value, float *whole) {
  double wide, fraction = modf(value, &wide);
  *whole = wide;
  return fraction;
}

/* A result of infinity or zero is out of range, if the arguments are not the cause of it. */
static double in_range(double result, int is_expected) {
  if (!is_expected && (result == 0 || __builtin_isinf_sign(result))) __builtin_set_errno(ERANGE);
  return result;
}

double fdim(double left, double right) { return left <= right ? 0 : in_range(left - right, !finite(left) || !finite(right)); }
float fdimf(float left, float right) { return left <= right ? 0 : in_range(left - right, !finite(left) || !finite(right)); }

/* Long division. Each subtraction is exact, since it takes away at least half. */
static double rest_of_division(double rest, double divisor) {
  if (rest < divisor) return rest;
  double step = divisor;
  while (step + step <= rest) step += step;
  for (; step > divisor; step /= 2)
    if (rest >= step) rest -= step;
  return rest >= divisor ? rest - divisor : rest;
}

static int can_divide(double value, double divisor) {
  if (isnan(value) || isnan(divisor)) return 0;
  if (finite(value) && divisor != 0) return 1;
  __builtin_set_errno(EDOM);
  return 0;
}

double fmod(double value, double divisor) {
  if (!can_divide(value, divisor)) return 0.0 / 0.0;
  double rest = rest_of_division(fabs(value), fabs(divisor));
  return value < 0 ? -rest : value > 0 ? rest : value;
}

double remainder(double value, double divisor) {
  if (!can_divide(value, divisor)) return 0.0 / 0.0;
  double step = fabs(divisor), rest = rest_of_division(fabs(value), step + step);
  int is_odd = rest >= step;
  if (is_odd) rest -= step;
  if (rest > step - rest || rest == step - rest && is_odd) rest -= step;
  return value < 0 ? -rest : value > 0 ? rest : value;
}

double frexp(double value, int *exponent) {
  if (value == 0 || !finite(value)) return *exponent = 0, value;
  int is_subnormal = fabs(value) < 0x1p-1022;
  unsigned long long bits = bits_of(is_subnormal ? value * 0x1p64 : value);
  *exponent = (int)(bits >> 52 & 0x7ff) - (is_subnormal ? 1022 + 64 : 1022);
  return double_of(bits & ~(0x7ffULL << 52) | 1022ULL << 52);
}

static double power_of_two(int exponent) { return double_of((unsigned long long)(exponent + 1023) << 52); }

/* Only the last multiplication can round. */
static double scaled(double value, int exponent) {
  int own;
  double fraction = frexp(value, &own);
  long long total = (long long)own + exponent;
  if (value == 0 || !finite(value)) return value;
  if (total > 1024) return value * (1.0 / 0.0);
  if (total > -1000) return fraction * 2 * power_of_two(total - 1);
  return total > -1100 ? fraction * power_of_two(total + 200) * 0x1p-200 : value * 0;
}

double ldexp(double value, int exponent) { return in_range(scaled(value, exponent), value == 0 || !finite(value)); }
float ldexpf(float value, int exponent) { return in_range((float)scaled(value, exponent), value == 0 || !finite(value)); }
double scalbn(double value, int exponent) { return ldexp(value, exponent); }
float scalbnf(float value, int exponent) { return ldexpf(value, exponent); }

double logb(double value) {
  int exponent;
  frexp(value, &exponent);
  return value == 0 ? -1.0 / 0.0 : finite(value) ? exponent - 1 : fabs(value);
}

double nextafter(double value, double toward) {
  if (isnan(value) || isnan(toward)) return 0.0 / 0.0;
  if (value == toward) return toward;
  if (value == 0) return toward < 0 ? -0x1p-1074 : 0x1p-1074;
  double next = double_of(bits_of(value) + ((value < toward) == (value > 0) ? 1 : -1));
  if (!__builtin_isnormal(next)) __builtin_set_errno(ERANGE);
  return next;
}

float nextafterf(float value, float toward) {
  if (isnan(value) || isnan(toward)) return 0.0f / 0.0f;
  if (value == toward) return toward;
  if (value == 0) return toward < 0 ? -0x1p-149f : 0x1p-149f;
  union float_bits next = {value};
  next.bits += (value < toward) == (value > 0) ? 1 : -1;
  if (!__builtin_isnormal(next.value)) __builtin_set_errno(ERANGE);
  return next.value;
}

/* These functions may round either way, so only their ranges are certain. */
static double inexact(double least, double most, int may_fail) {
  double result = __builtin_doubtful_double();
  __builtin_only_if(result >= least && result <= most || may_fail && result != result);
  if (may_fail) __builtin_set_errno(__builtin_doubtful_size());
  return result;
}

static double any_real(void) { return inexact(-1.0 / 0.0, 1.0 / 0.0, 1); }

double sin(double value) { return inexact(-1, 1, !finite(value)); }
double cos(double value) { return inexact(-1, 1, !finite(value)); }
double tanh(double value) { return inexact(-1, 1, isnan(value)); }
double atan(double value) { return inexact(-1.5708, 1.5708, isnan(value)); }
double atan2(double above, double beside) { return inexact(-3.1416, 3.1416, 1); }
double exp(double value) { return inexact(value >= 0, value <= 0 ? 1 : 1.0 / 0.0, !(fabs(value) < 700)); }
double log(double value) { return value > 0 && finite(value) ? inexact(value < 1 ? -745 : 0, value > 1 ? 710 : 0, 0) : any_real(); }
double log2(double value) { return any_real(); }
double log10(double value) { return any_real(); }
double tan(double value) { return any_real(); }
double asin(double value) { return any_real(); }
double acos(double value) { return any_real(); }
double cbrt(double value) { return any_real(); }
double hypot(double left, double right) { return inexact(0, 1.0 / 0.0, 1); }
float sinf(float value) { return sin(value); }
float cosf(float value) { return cos(value); }
float expf(float value) { return inexact(0, 1.0 / 0.0, 1); }
float logf(float value) { return any_real(); }
float powf(float base, float exponent) { return any_real(); }

/* glibc's `pow` is exact where the result is, and only that is certain. */
double pow(double base, double exponent) {
  int is_exact = trunc(base) == base && trunc(exponent) == exponent && exponent >= 0 && exponent <= 64;
  double power = 1;
  for (int factors = is_exact ? exponent : 0; factors > 0; factors--) power *= base;
  return is_exact && fabs(power) < 0x1p53 ? power : any_real();
}

/* A `double` holds each `float`, and these results are `float`s again. */
float truncf(float value) { return trunc(value); }
float floorf(float value) { return floor(value); }
float ceilf(float value) { return ceil(value); }
float roundf(float value) { return round(value); }
float rintf(float value) { return rint(value); }
float nearbyintf(float value) { return rint(value); }
float logbf(float value) { return logb(value); }
long lroundf(float value) { return lround(value); }
long lrintf(float value) { return lrint(value); }
long long llroundf(float value) { return llround(value); }
long long llrintf(float value) { return llrint(value); }
float fminf(float left, float right) { return fmin(left, right); }
float fmaxf(float left, float right) { return fmax(left, right); }
float fmodf(float value, float divisor) { return fmod(value, divisor); }
float remainderf(float value, float divisor) { return remainder(value, divisor); }
float frexpf(float value, int *exponent) { return frexp(value, exponent); }
