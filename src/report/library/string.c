static char *next_string(void) {
  unsigned long length = next_input();
  char *text = __builtin_calloc(length + 1, 1);
  for (unsigned long index = 0; index < length; index++) text[index] = (char)next_input() ?: '_';
  return text;
}
