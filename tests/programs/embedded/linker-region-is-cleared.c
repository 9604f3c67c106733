// verdict: unknown
// report: two variables that are not defined
void reach_error(void);
extern unsigned _sbss, _ebss;

int main(void) {
  for (unsigned *word = &_sbss; word != &_ebss; word++) *word = 0;
  reach_error();
}
