// verdict: false
// harness: Assertion
#include <assert.h>
#include <stdlib.h>
static int setting(const char *name, int otherwise) {
  const char *text = getenv(name);
  return text ? atoi(text) : otherwise;
}
int main(void) { assert(setting("PORT", 80) != 22); }
