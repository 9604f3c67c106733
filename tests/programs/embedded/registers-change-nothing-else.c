// verdict: true
// flags: --volatile input --check all
// report: A fixed address is that of a device
// report: Each read of a `volatile` object
#include <assert.h>
typedef struct { volatile unsigned char status; unsigned data; } uart;
static unsigned receive(uart *port) {
  while (!(port->status & 1)) {}
  return port->data & 0x7f;
}
int main(void) {
  uart copy = {0, 9}, *ports[] = {(uart *)0x40001000, &copy};
  ports[0]->data = 3;
  assert(receive(ports[0]) < 128 && receive(ports[1]) == 9);
}
