char *getenv(const char *name) {
  static struct { const char *name; char *value; } known[64];
  int index = 0;
  while (known[index].name && __builtin_strcmp(known[index].name, name)) index++;
  if (!known[index].name && *name) known[index].name = name, known[index].value = next_input() ? next_string() : 0;
  return known[index].value;
}

char *secure_getenv(const char *name) { return getenv(name); }
