// verdict: unknown
// report: could write through an argument
#include <stdint.h>
void reach_error(void);
void start_transfer(uint64_t to);

int main(void) {
  int received = 0;
  start_transfer((uintptr_t)&received);
  if (received) reach_error();
}
