// verdict: true
// The stored certificate names the bytes into which the copy cut the counter.
#include <string.h>
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  unsigned char wire[4];
  unsigned sent = 0, received;
  while (__VERIFIER_nondet_int()) {
    sent += 2;
    memcpy(wire, &sent, sizeof sent);
    memcpy(&received, wire, sizeof received);
    if (received & 1) reach_error();
  }
}
