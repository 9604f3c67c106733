// verdict: false
// flags: --engine acceleration
// The choices have to take turns, since the queue is short.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  unsigned written = 0, read = 0;
  for (;;) {
    if (__VERIFIER_nondet_bool()) {
      if (written - read < 32) written++;
    } else if (read != written) {
      read++;
    }
    if (written < read) reach_error();
  }
}
