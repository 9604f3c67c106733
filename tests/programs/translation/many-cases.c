// verdict: false
// A long switch, which is searched by halves, still finds each case and the gaps between them.
#include "../language/check.h"

#define FOUR(n) case n: return 1; case n + 2: return 2; case n + 4 ... n + 6: return 3; case n + 8:;
#define TWENTY(n) FOUR(n) FOUR(n + 10) FOUR(n + 20) FOUR(n + 30) FOUR(n + 40)

int kind(int code) {
  switch (code) {
    TWENTY(-100) TWENTY(-50) TWENTY(0) TWENTY(50) return 4;
  default: return 0;
  }
}

int main(void) {
  const int kinds[10] = {1, 0, 2, 0, 3, 3, 3, 0, 1, 0};
  for (int code = -100; code < 98; code++) CHECK(kind(code) == kinds[(code + 100) % 10]);
  CHECK(kind(-101) == 0 && kind(98) == 4 && kind(99) == 0);
  reach_error();
}
