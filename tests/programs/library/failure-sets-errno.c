// verdict: true
// report: sets `errno` only if it fails
#include <assert.h>
#include <errno.h>
#include <stdio.h>
int main(void) {
  FILE *file = fopen("settings", "r");
  assert(!file == (errno != 0));
}
