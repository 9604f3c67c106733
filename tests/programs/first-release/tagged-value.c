// verdict: true
// The stored certificate names a lane of a union that was copied member by member.
struct value { int kind; union { long number; char *text; double real; } as; };
void reach_error(void);
int __VERIFIER_nondet_int(void);

int main(void) {
  struct value kept = {0, {.number = 0}}, next;
  while (__VERIFIER_nondet_int()) {
    next = kept;
    next.as.number = next.as.number > 100 ? 0 : next.as.number + 2;
    kept = next;
    if (kept.as.number == 7) reach_error();
  }
}
