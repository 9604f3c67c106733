/* <strings.h>. */

void bzero(void *bytes, const size_t size) { memset(bytes, 0, size); }
void bcopy(const void *from, void *to, const size_t size) { memmove(to, from, size); }
char *index(char *text, int wanted) { return strchr(text, wanted); }
char *rindex(char *text, int wanted) { return strrchr(text, wanted); }
int ffs(int value) { return value ? __builtin_ctz(value) + 1 : 0; }
int ffsl(long value) { return value ? __builtin_ctzl(value) + 1 : 0; }
int ffsll(long long value) { return value ? __builtin_ctzll(value) + 1 : 0; }

/* It does not call `memcmp`, since whether it gives only a sign depends on its own arguments. */
int bcmp(const unsigned char *left, const unsigned char *right, size_t size) {
  __builtin_require_readable(left, size);
  __builtin_require_readable(right, size);
  for (size_t index = 0; index < size; index++)
    if (left[index] != right[index]) return left[index] - right[index];
  return 0;
}

/* With 32 bits, glibc gives only the sign. */
static int order_of(int difference) { return sizeof(long) == 8 ? difference : (difference > 0) - (difference < 0); }

int strncasecmp(const unsigned char *left, const unsigned char *right, size_t limit) {
  for (size_t index = 0; index < limit; index++) {
    int difference = tolower(left[index]) - tolower(right[index]);
    if (difference || !left[index]) return order_of(difference);
  }
  return 0;
}

int strcasecmp(const unsigned char *left, const unsigned char *right) {
  size_t index = 0;
  while (left[index] && tolower(left[index]) == tolower(right[index])) index++;
  return order_of(tolower(left[index]) - tolower(right[index]));
}

char *strcasestr(char *text, const char *wanted) {
  size_t length = strlen(wanted), index = 0;
  for (; strncasecmp((void *)(text + index), (void *)wanted, length); index++)
    if (!text[index]) return 0;
  return text + index;
}
