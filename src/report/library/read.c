long read(int file, char *bytes, unsigned long size) {
  int *__errno_location(void), count = file < 0 ? -9 : (int)next_input();
  if (count < 0) return *__errno_location() = -count, -1;
  for (int index = 0; index < count; index++) bytes[index] = next_input();
  return count;
}
