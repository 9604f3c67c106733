// verdict: true
// flags: --engine summaries
// The summary relates a global before and after a call, and the call is in a loop.
int __VERIFIER_nondet_int(void);
void reach_error(void);

int opened, closed;

void walk(void) {
  opened++;
  while (__VERIFIER_nondet_int())
    walk();
  closed++;
}

int main(void) {
  walk();
  if (opened != closed)
    reach_error();
}
