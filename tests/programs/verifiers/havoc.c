// verdict: false
struct { int a, b; } state;
int main(void) {
  __CPROVER_havoc_object(&state);
  __CPROVER_assert(state.b == 0, "unchanged");
}
