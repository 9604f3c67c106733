// verdict: true
// property: no-overflow
// flags: --engine invariants
// An inequality whose coefficient is the greatest increment.
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int packets = 0, bytes = 0;
    while (packets < 1000000) {
        bytes += __VERIFIER_nondet_int() ? 40 : 1500;
        packets++;
    }
    return bytes;
}
