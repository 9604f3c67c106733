// verdict: false
// A cast leads from a member array back to its struct.
#include <stddef.h>
#include "../language/check.h"

struct text { int length; char letters[8]; };
struct pair { char tag[2]; short value; };

static struct text *text_of(char *letters) {
  char *start = letters - offsetof(struct text, letters);
  return (struct text *)start;
}

int main(void) {
  struct text text = {3, "abc"};
  CHECK(text_of(text.letters)->length == 3);
  CHECK(((struct text *)(text.letters - offsetof(struct text, letters)))->length == 3);
  struct pair pair = {{1, 2}, 3};
  CHECK(((unsigned char *)&pair.tag)[2] == 3);
  int columns = 3, rows[4][columns];
  CHECK(&rows[1] - &rows[3] == -2);
  reach_error();
}
