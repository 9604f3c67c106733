/* <string.h>. Comparisons give what glibc's do with 64 bits: the difference of the first bytes that
   differ. */

size_t strlen(const char *text) {
  if (__builtin_is_known(text)) return __builtin_index_in_known(text, 0);
  if (__builtin_is_in_literal(text)) return __builtin_length_in_literal(text);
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
  if (__builtin_is_known(left)) return __builtin_compare_with_known(left, right, -1);
  if (__builtin_is_known(right)) return -__builtin_compare_with_known(right, left, -1);
  size_t index = 0;
  while (left[index] && left[index] == right[index]) index++;
  return (unsigned char)left[index] - (unsigned char)right[index];
}

int strncmp(const char *left, const char *right, size_t limit) {
  if (__builtin_is_known(left)) return __builtin_compare_with_known(left, right, limit);
  if (__builtin_is_known(right)) return -__builtin_compare_with_known(right, left, limit);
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
  if (__builtin_is_known(text)) {
    int found = __builtin_index_in_known(text, wanted);
    return found < 0 ? 0 : text + found;
  }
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
  if (__builtin_is_known(accepted))
    while (text[length] && __builtin_index_in_known(accepted, text[length]) >= 0) length++;
  else
    while (text[length] && strchr(accepted, text[length])) length++;
  return length;
}

size_t strcspn(const char *text, char *rejected) {
  size_t length = 0;
  if (__builtin_is_known(rejected))
    while (text[length] && __builtin_index_in_known(rejected, text[length]) < 0) length++;
  else
    while (!strchr(rejected, text[length])) length++;
  return length;
}

char *stpcpy(char *to, const char *from) { return to + strlen(strcpy(to, from)); }
char *stpncpy(char *to, const char *from, size_t size) { return to + strnlen(strncpy(to, from, size), size); }
int strcoll(const char *left, const char *right) { return strcmp(left, right); }
void *mempcpy(void *to, const void *from, size_t size) { return (char *)memcpy(to, from, size) + size; }
void explicit_bzero(void *bytes, const size_t size) { memset(bytes, 0, size); }

char *strndup(const char *text, size_t limit) {
  size_t length = strnlen(text, limit);
  char *copy = memcpy(malloc(length + 1), text, length);
  copy[length] = 0;
  return copy;
}

size_t strlcpy(char *to, const char *from, size_t size) {
  size_t length = strlen(from), kept = length < size ? length : size - 1;
  if (size) memcpy(to, from, kept), to[kept] = 0;
  return length;
}

size_t strlcat(char *to, const char *from, size_t size) {
  size_t end = strnlen(to, size);
  return end + strlcpy(to + end, from, size - end);
}

void *memccpy(char *to, const char *from, int last, size_t size) {
  char *found = memchr((char *)from, last, size);
  size_t length = found ? found - from + 1 : size;
  memcpy(to, from, length);
  return found ? to + length : 0;
}

void *memrchr(char *bytes, int wanted, size_t size) {
  for (; size; size--)
    if (bytes[size - 1] == (char)wanted) return bytes + (size - 1);
  return 0;
}

void *memmem(unsigned char *bytes, size_t size, const unsigned char *wanted, size_t length) {
  __builtin_require_readable(bytes, size);
  __builtin_require_readable(wanted, length);
  for (size_t index = 0; length <= size && index <= size - length; index++)
    if (!memcmp(bytes + index, wanted, length)) return bytes + index;
  return 0;
}

char *strchrnul(char *text, int wanted) {
  size_t index = 0;
  while (text[index] && text[index] != (char)wanted) index++;
  return text + index;
}

char *strpbrk(char *text, char *wanted) {
  size_t index = strcspn(text, wanted);
  return text[index] ? text + index : 0;
}

char *strsep(char **rest, char *delimiters) {
  char *token = *rest;
  if (!token) return 0;
  size_t length = strcspn(token, delimiters);
  *rest = token[length] ? token + length + 1 : 0;
  if (token[length]) token[length] = 0;
  return token;
}

char *strtok_r(char *text, char *delimiters, char **rest) {
  if (!text) text = *rest;
  text += strspn(text, delimiters);
  size_t length = strcspn(text, delimiters);
  *rest = text + length + (text[length] != 0);
  if (text[length]) text[length] = 0;
  return length ? text : 0;
}

static char *rest_of_tokens;

char *strtok(char *text, char *delimiters) { return strtok_r(text, delimiters, &rest_of_tokens); }
