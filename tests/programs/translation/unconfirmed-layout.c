// verdict: unknown
// gcc pops to the named state, which the front end does not follow.
#include "../language/check.h"

#pragma pack(push, outer, 1)
#pragma pack(push, 2)
#pragma pack(pop, outer)
struct header { char tag; int length; };

int main(void) {
  if (sizeof(struct header) == 8) reach_error();
}
