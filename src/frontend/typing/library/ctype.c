/* <ctype.h>: the classes of the "C" locale, with the bits that glibc gives them. */

int isupper(int letter) { return letter >= 'A' && letter <= 'Z' ? 0x100 : 0; }
int islower(int letter) { return letter >= 'a' && letter <= 'z' ? 0x200 : 0; }
int isalpha(int letter) { return isupper(letter) || islower(letter) ? 0x400 : 0; }
int isdigit(int letter) { return letter >= '0' && letter <= '9' ? 0x800 : 0; }
int isalnum(int letter) { return isalpha(letter) || isdigit(letter) ? 0x8 : 0; }
int isspace(int letter) { return letter == ' ' || letter >= '\t' && letter <= '\r' ? 0x2000 : 0; }
int isprint(int letter) { return letter >= ' ' && letter <= '~' ? 0x4000 : 0; }
int isgraph(int letter) { return letter > ' ' && letter <= '~' ? 0x8000 : 0; }
int isblank(int letter) { return letter == ' ' || letter == '\t' ? 0x1 : 0; }
int iscntrl(int letter) { return letter >= 0 && letter < ' ' || letter == 127 ? 0x2 : 0; }
int ispunct(int letter) { return letter > ' ' && letter <= '~' && !isalnum(letter) ? 0x4 : 0; }

int isxdigit(int letter) {
  return isdigit(letter) || (letter | 32) >= 'a' && (letter | 32) <= 'f' ? 0x1000 : 0;
}

/* glibc takes a negative char, other than EOF, for the unsigned one. */
int tolower(int letter) {
  return isupper(letter) ? letter - 'A' + 'a' : letter >= -128 && letter < -1 ? letter + 256 : letter;
}

int toupper(int letter) {
  return islower(letter) ? letter - 'a' + 'A' : letter >= -128 && letter < -1 ? letter + 256 : letter;
}

int isascii(int letter) { return letter >= 0 && letter < 128; }
int toascii(int letter) { return letter & 127; }
int _tolower(int letter) { return tolower(letter); }
int _toupper(int letter) { return toupper(letter); }
int __builtin_isdigit(int letter) { return letter >= '0' && letter <= '9'; }

/* The entry of the table that glibc's macros index, in a file that was preprocessed with them. */
static unsigned short classes(int letter) {
  static const unsigned short table[384];
  __builtin_require_readable(table + 128 + letter, 2);
  return isupper(letter) | islower(letter) | isalpha(letter) | isdigit(letter) | isalnum(letter) |
         isspace(letter) | isprint(letter) | isgraph(letter) | isblank(letter) | iscntrl(letter) |
         ispunct(letter) | isxdigit(letter);
}
