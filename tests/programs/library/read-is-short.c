// verdict: false
// harness: Assertion
#include <assert.h>
#include <unistd.h>
int main(void) {
  char packet[4];
  ssize_t count = read(0, packet, sizeof packet);
  assert(count <= 0 || count == sizeof packet);
}
