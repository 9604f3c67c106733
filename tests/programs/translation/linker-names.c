// verdict: false
// A label names the function that is meant, and a weak symbol that nothing defines is null.
#include "../language/check.h"

int actual(void) { return 3; }
int alias(void) __asm__("act" "ual");
int renamed(void) __asm__("public_name");
int renamed(void) { return 4; }
int public_name(void);
int magnitude(int) __asm__("abs");
void hook(void) __attribute__((weak));
extern int option __attribute__((weak));
__attribute__((weak, section(".text.fast"), optimize("O2"))) int fallback(void) { return 5; }

int main(void) {
  int (*volatile chosen)(void) = alias;
  CHECK(chosen() == 3 && chosen == actual && public_name() == 4 && magnitude(-2) == 2);
  CHECK(!hook && !&option && fallback() == 5);
  reach_error();
}
