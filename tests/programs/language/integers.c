// verdict: false
// Literals, promotions, conversions and compound assignments.
#include "check.h"

enum sign { MINUS = -1, ZERO, PLUS };
enum flag { LOW = 1, HIGH = 1 << 30 };

int main(void) {
  unsigned char byte = 250;
  signed char small = -128;
  _Bool truth = 256;
  enum flag flag = LOW;
  CHECK(sizeof 2147483648 == 8 && sizeof 0x80000000 == 4 && sizeof 'a' == 4 && 0b101 == 05);
  CHECK('\377' == -1 && '\x41' == 'A' && 'ab' == 0x6162 && L'\xff' == 255);
  CHECK(byte + byte == 500 && (byte += 10) == 4 && byte-- == 4 && byte == 3);
  CHECK(--small == 127 && -7 / 2 == -3 && -7 % 2 == -1 && -7 >> 1 == -4);
  CHECK(truth == 1 && ++truth == 1 && --truth == 0 && --truth == 1);
  CHECK(!(-1 < 1u) && -1L < 1u && (1 << 31) < 0 && ~0u == 4294967295);
  CHECK(flag - 2 > 0 && ZERO - 2 < 0 && PLUS == 1);
  CHECK((1 ? -1 : 0u) > 0 && sizeof(1 ? byte : small) == 4 && (byte, small) == 127);
  unsigned __int128 wide = (unsigned __int128)1 << 100;
  CHECK(wide >> 99 == 2 && sizeof wide == 16 && (__int128)-1 < 0);
  reach_error();
}
