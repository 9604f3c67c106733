// verdict: true
// property: termination
// flags: --engine termination
// Three phases: the thrust, the speed and the height turn downward one after another.
int __VERIFIER_nondet_int(void);

int main(void) {
  int height = 0, speed = __VERIFIER_nondet_int(), thrust = __VERIFIER_nondet_int();
  while (height >= 0) {
    height += speed;
    speed += thrust;
    thrust -= 2;
  }
}
