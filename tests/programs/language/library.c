// verdict: false
// The functions of <string.h> and <ctype.h>.
#include "check.h"
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct record { char name[6]; int *pointer; int number; };

int main(void) {
  char buffer[16];
  int numbers[20], value = 1;
  strcat(strcpy(buffer, "far"), "reach");
  printf("%s %d%%n\n", buffer, value++);
  CHECK(strlen(buffer) == 8 && !strcmp(buffer, "farreach") && strncmp(buffer, "fas", 3) < 0);
  CHECK(strchr(buffer, 'r') == buffer + 2 && strrchr(buffer, 'r') == strstr(buffer, "re"));
  memmove(buffer + 1, buffer, 4);
  CHECK(!memcmp(buffer, "ffarra", 6) && strdup(buffer)[2] == 'a' && abs(-value) == 2);
  memset(numbers, 1, sizeof numbers);
  memset(numbers + 18, 0, value * sizeof(int));
  CHECK(numbers[17] == 0x01010101 && numbers[19] == 0);
  struct record first, second;
  memset(&first, 0, sizeof first);
  CHECK(!first.pointer);
  strncpy(first.name, "abc", sizeof first.name);
  first.pointer = &value;
  memcpy(&second, &first, sizeof second);
  memcpy(&second.number, "\1\2\0\0", 4);
  CHECK(*second.pointer == 2 && second.name[2] == 'c' && second.number == 513);
  CHECK(isdigit('7') && !isalpha('7') && isspace('\t') && toupper('a') == 'A');
  reach_error();
}
