// verdict: false
#include "constructor-in-a-header.h"
void reach_error(void);
int main(void) {
  { int scoped __attribute__((cleanup(count_once_more))); }
  if (registered == 2) reach_error();
}
