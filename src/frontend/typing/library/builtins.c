/* gcc's built-ins on integers and pointers. */

long __builtin_expect(long value, long likely) { return value; }
long __builtin_expect_with_probability(long value, long likely, ...) { return value; }
void *__builtin_assume_aligned(void *pointer, ...) { return pointer; }
void __builtin_prefetch(const void *address, ...) {}

unsigned short __builtin_bswap16(unsigned short value) { return value >> 8 | value << 8; }
unsigned __builtin_bswap32(unsigned value) {
  return (unsigned)__builtin_bswap16(value) << 16 | __builtin_bswap16(value >> 16);
}

unsigned long long __builtin_bswap64(unsigned long long value) {
  return (unsigned long long)__builtin_bswap32(value) << 32 | __builtin_bswap32(value >> 32);
}

int __builtin_popcount(unsigned value) {
  value -= value >> 1 & 0x55555555;
  value = (value & 0x33333333) + (value >> 2 & 0x33333333);
  return (value + (value >> 4) & 0x0f0f0f0f) * 0x01010101 >> 24;
}

int __builtin_popcountll(unsigned long long value) {
  return __builtin_popcount(value) + __builtin_popcount(value >> 32);
}
int __builtin_popcountl(unsigned long value) { return __builtin_popcountll(value); }

int __builtin_ctz(unsigned value) {
  if (!value) __builtin_unreachable();
  return __builtin_popcount((value & -value) - 1);
}

int __builtin_clz(unsigned value) {
  if (!value) __builtin_unreachable();
  value |= value >> 1, value |= value >> 2, value |= value >> 4, value |= value >> 8;
  return __builtin_popcount(~(value | value >> 16));
}

int __builtin_ctzll(unsigned long long value) {
  return (unsigned)value ? __builtin_ctz(value) : 32 + __builtin_ctz(value >> 32);
}

int __builtin_clzll(unsigned long long value) {
  return value >> 32 ? __builtin_clz(value >> 32) : 32 + __builtin_clz(value);
}

int __builtin_ctzl(unsigned long value) { return __builtin_ctzll(value); }
int __builtin_clzl(unsigned long value) { return __builtin_clzll(value) - (sizeof value == 4 ? 32 : 0); }
int __builtin_parity(unsigned value) { return __builtin_popcount(value) & 1; }
int __builtin_parityl(unsigned long value) { return __builtin_popcountl(value) & 1; }
int __builtin_parityll(unsigned long long value) { return __builtin_popcountll(value) & 1; }

int __builtin_clrsbll(long long value) {
  return __builtin_clzll((unsigned long long)(value < 0 ? ~value : value) << 1 | 1);
}

int __builtin_clrsb(int value) { return __builtin_clz((unsigned)(value < 0 ? ~value : value) << 1 | 1); }
int __builtin_clrsbl(long value) { return sizeof value == 4 ? __builtin_clrsb(value) : __builtin_clrsbll(value); }

/* With one thread, there is nothing to order. */
void __sync_synchronize(void) {}
void __atomic_thread_fence(int order) {}
void __atomic_signal_fence(int order) {}
void atomic_thread_fence(int order) {}
void atomic_signal_fence(int order) {}

void __atomic_clear(unsigned char *flag, int order) { *flag = 0; }

_Bool __atomic_test_and_set(unsigned char *flag, int order) {
  _Bool was_set = *flag;
  *flag = 1;
  return was_set;
}
