// verdict: false
// An array at the end of a struct reaches as far as the memory that it lies in.
#include "../language/check.h"
#include <stdlib.h>

struct row { short length; short cells[]; };
struct name { char length; char letters[]; };
static struct row squares = {4, {1, 4, 9, [4] = 25}};
static const struct name greeting = {2, "hi"};

struct frame { int length; char body[3]; };
struct envelope { long stamp; struct frame frame; };

struct note { int length; char text[2]; };

void allocate(void **block, size_t bytes) { *block = malloc(bytes); }

char last(struct frame *frame) { return frame->body[frame->length - 1]; }

int main(void) {
  CHECK(squares.cells[2] == 9 && squares.cells[3] == 0 && squares.cells[4] == 25);
  CHECK(greeting.letters[1] == 'i' && greeting.letters[2] == 0);
  struct envelope *envelope = malloc(sizeof *envelope + 20);
  envelope->frame.length = 20;
  char *body = envelope->frame.body;
  body[19] = 'z';
  CHECK(last(&envelope->frame) == 'z');
  union { struct frame frame; char room[40]; } local = {.room = {30, [33] = 'y'}};
  CHECK(last(&local.frame) == 'y');
  struct note *note;
  allocate((void **)&note, sizeof *note + 10);
  note->text[9] = 'x';
  CHECK(note->text[9] == 'x');
  reach_error();
}
