// verdict: false
// A number that is made from the addresses of two members is that of a member after both.
#include <assert.h>
int main(void) {
  _Alignas(32) struct { long long a, b, c, d; } s = {0};
  unsigned long a = (unsigned long)&s.a, b = (unsigned long)&s.b;
  if (a % 32 != 0) return 0;
  *(long long *)(b | 16) = 2;
  assert(s.d == 0);
}
