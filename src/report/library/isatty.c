int isatty(int file) {
  static int terminals;
  int *__errno_location(void);
  if (!terminals) terminals = 8 + next_input();
  return terminals >> file & 1 ? 1 : (*__errno_location() = 25, 0);
}
