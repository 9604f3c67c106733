// verdict: false
// flags: --engine acceleration
// No share that is the same in every round gives this total.
void reach_error(void);
_Bool __VERIFIER_nondet_bool(void);
int main(void) {
  unsigned long long heads = 0, tails = 0;
  for (int round = 0; round < 1000003; round++)
    for (int toss = 0; toss < 2000000; toss++)
      if (__VERIFIER_nondet_bool()) heads++;
      else tails++;
  if (heads == 777777777777 && tails == 1222228222223) reach_error();
}
