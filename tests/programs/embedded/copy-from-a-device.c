// verdict: false
// flags: --volatile input
#include <assert.h>
#include <string.h>
typedef struct { unsigned control, status; } registers;
volatile unsigned char received[8];
int main(void) {
  unsigned char frame[8];
  memcpy(frame, (void *)received, sizeof frame);
  registers copy = *(registers *)0x40000000;
  *(registers *)0x40000000 = copy;
  assert(frame[2] != 7 || *(unsigned char *)received != 1 || copy.status != 9);
}
