// Adds up the sizes of a day's packets. The total always fits in 64 bits.
unsigned short __VERIFIER_nondet_ushort(void);

#define MTU 1500
#define PACKETS_A_DAY 864000000

int main(void) {
  long long total = 0;
  for (int packets = 0; packets < PACKETS_A_DAY; packets++) {
    unsigned short size = __VERIFIER_nondet_ushort();
    if (size <= MTU) total += size;
  }
  return total == 0;
}
