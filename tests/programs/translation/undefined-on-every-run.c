// verdict: true
// Each run has undefined behaviour before it could reach the error.
#include "../language/check.h"
#include <alloca.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const int limits[2] = {1, 2};
struct inner { int cells[2]; };
struct inner alone;
struct { int cell[1]; int after; } single;

int *scratch(int rest) {
  int *cell = alloca(sizeof *cell);
  if (rest) scratch(rest - 1);
  return cell;
}

int *two_blocks(void) {
  int *first = 0;
  for (int turn = 0; turn < 2; turn++) first = first ? (alloca(4), first) : alloca(4);
  return first;
}

int main(void) {
  char text[6] = "abcde", *heap = strdup("x"), *null = 0;
  struct inner *inner = &alone;
  int *ended = 0;
  volatile int two = 2;
  switch (__VERIFIER_nondet_int()) {
  case 0: "text"[1] = 0; break;
  case 1: memset("text", 0, 2); break;
  case 2: *(int *)limits = 0; break;
  case 3: if (two) ended = (struct inner){{1, 2}}.cells; *ended = 0; break;
  case 4: *scratch(2) = 0; break;
  case 5: *two_blocks() = 0; break;
  case 6: memcpy(text, text + 1, two); break;
  case 7: strcpy(text, text + 2); break;
  case 8: free(heap), puts(heap); break;
  case 9: text[5] = 'f', printf("[%s]", text); break;
  case 10: printf("%s\n", null); break;
  case 11: free(null + two); break;
  case 12: memcmp(text, "z", two + 1); break;
  case 13: inner->cells[two] = 0; break;
  case 14: realloc(heap, 0), *heap = 0; break;
  case 15: strcpy(text, text); break;
  case 16: strncpy(text, text, two); break;
  case 17: text[2] = 0, strncat(text, text, 1); break;
  case 18: single.cell[two - 1] = 0; break;
  case 19: fprintf(stdout, "%s", null); break;
  default: return 0;
  }
  reach_error();
}
