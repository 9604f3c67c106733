// verdict: true
// flags: --engine exploration
// A message grows by one at each of three stations, in any schedule.
void reach_error(void);
int __VERIFIER_nondet_int(void);
unsigned char __VERIFIER_nondet_uchar(void);

int main(void) {
  int holder = 0, sent = 0, message = 0;
  for (;;) {
    int station = __VERIFIER_nondet_int();
    if (station != holder) continue;
    if (holder == 0) sent = message = __VERIFIER_nondet_int();
    if (holder == 3 && message != sent + 3) reach_error();
    if (holder < 3) message++;
    holder = (holder + 1) % 4;
  }
}
