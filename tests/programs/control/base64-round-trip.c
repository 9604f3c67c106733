// verdict: true
// flags: --engine unwinding --check all
// Any text of up to 9 bytes comes back from base64. The SAT solver leaves this to decision diagrams.
#include <assert.h>
unsigned char __VERIFIER_nondet_uchar(void);

static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void encode(const unsigned char *text, int length, char *code) {
  for (int i = 0; i < length; i += 3) {
    unsigned group = text[i] << 16;
    if (i + 1 < length) group |= text[i + 1] << 8;
    if (i + 2 < length) group |= text[i + 2];
    for (int k = 0; k < 4; k++) *code++ = i + k <= length ? DIGITS[group >> (18 - 6 * k) & 63] : '=';
  }
  *code = 0;
}

static int value(char digit) {
  if (digit >= 'a') return digit - 'a' + 26;
  if (digit >= 'A') return digit - 'A';
  return digit >= '0' ? digit - '0' + 52 : digit == '+' ? 62 : 63;
}

static int decode(const char *code, unsigned char *text) {
  unsigned held = 0;
  int bits = 0, length = 0;
  for (; *code && *code != '='; code++) {
    held = held << 6 | value(*code);
    bits += 6;
    if (bits >= 8) text[length++] = held >> (bits -= 8);
  }
  return length;
}

int main(void) {
  unsigned char text[9], decoded[9];
  char code[13];
  int length = __VERIFIER_nondet_uchar();
  if (length > 9) return 0;
  for (int i = 0; i < 9; i++) text[i] = __VERIFIER_nondet_uchar();
  encode(text, length, code);
  assert(decode(code, decoded) == length);
  for (int i = 0; i < length; i++) assert(decoded[i] == text[i]);
}
