// verdict: false
// Corners of the C library, and strings that are valid to print.
#include "../language/check.h"
#include <ctype.h>
#include <stdio.h>
#include <string.h>

int main(void) {
  volatile int accented = -100, end = EOF;
  CHECK(toupper(accented) == 156 && tolower(accented) == 156 && tolower(end) == EOF);
  volatile int tab = '\t';
  CHECK(isblank(tab) == 1 && iscntrl(tab) == 2 && !isgraph(tab) && isgraph(tab + 100) == 0x8000);
  CHECK(!isblank(tab + 1) && !iscntrl(end) && !isgraph(accented));
  char unterminated[2] = {'o', 'k'}, *volatile none = 0, text[8] = "abc";
  printf("%.2s %*.*s %s %d%%\n", unterminated, 4, 1, unterminated, none, 5);
  printf("%s", none);
  fprintf(stdout, "%s\n", none);
  fputs(text, stdout);
  memcpy(text + 4, text, 4);
  CHECK(strcmp(strrchr(__FILE__, '-'), "-glibc.c") == 0);
  CHECK(strcmp(__BASE_FILE__, __FILE__) == 0);
  // These touch their sources, and do not overlap them.
  char joined[8] = "ab\0\0\0cd";
  CHECK(strcmp(strncat(joined, joined + 5, 2), "abcd") == 0);
  CHECK(strcmp(strcpy(joined + 2, joined + 5), "cd") == 0);
  reach_error();
}
