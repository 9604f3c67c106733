// verdict: false
// Corners of the C library, and strings that are valid to print.
#include "../language/check.h"
#include <ctype.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  volatile int accented = -100, end = EOF;
  CHECK(toupper(accented) == 156 && tolower(accented) == 156 && tolower(end) == EOF);
  char unterminated[2] = {'o', 'k'}, *volatile none = 0, text[8] = "abc";
  printf("%.2s %*.*s %s %d%%\n", unterminated, 4, 1, unterminated, none, 5);
  fputs(text, stdout);
  memcpy(text + 4, text, 4);
  CHECK(strcmp(strrchr(__FILE__, '-'), "-glibc.c") == 0);
  reach_error();
}
