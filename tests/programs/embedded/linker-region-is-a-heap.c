// verdict: unknown
// flags: --check memory
// report: beside a variable that is not defined
extern char _heap_start, _stack_start[1];
int nondet_int(void);

int main(void) {
  char *block = &_heap_start;
  if (nondet_int()) block[8] = 1;
  else _stack_start[8] = 1;
}
