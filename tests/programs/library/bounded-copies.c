// verdict: true
#include <assert.h>
#include <string.h>
size_t strlcpy(char *, const char *, size_t), strlcat(char *, const char *, size_t);
int main(void) {
  char name[6];
  assert(strlcpy(name, "abc", sizeof name) == 3 && strlcat(name, "defg", sizeof name) == 7);
  assert(!strcmp(name, "abcde") && strlcpy(name, "x", 0) == 1 && name[0] == 'a');
}
