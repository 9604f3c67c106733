// verdict: unknown
typedef int wide __attribute__((aligned(32)));
int main(void) {
  wide first = 0;
  __auto_type second = first;
  if (__alignof__(second) == 32) reach_error();
}
