// verdict: unknown
// flags: --volatile input
int cell;
int main(void) {
  char *before = (char *)((unsigned long)&cell ^ 1024);
  *(int *)(before + ((unsigned long)&cell - (unsigned long)before)) = 1;
  if (cell) reach_error();
}
