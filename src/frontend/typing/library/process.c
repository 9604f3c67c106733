/* What a process is started with: its arguments and its environment. */

/* Linux takes no string of more than 2^17 bytes. */
static char *any_string(const char *source) {
  size_t length = __builtin_input(source, 17, 0);
  char *text = __builtin_reserve(length + 1);
  for (size_t index = 0; index < length; index++) {
    char byte = __builtin_input(source, 8, 1);
    text[index] = byte ? byte : '_';
  }
  text[length] = 0;
  return text;
}

/* The first few arguments are objects of their own, of which more can be proved. They are stored
   last, so that no invariant has to carry them through a loop. */
static char **any_arguments(int count) {
  char **arguments = __builtin_reserve(((size_t)count + 1) * sizeof *arguments);
  char *name = any_string("argv");
  char *first = count > 1 ? any_string("argv") : 0;
  char *second = count > 2 ? any_string("argv") : 0;
  for (int index = 3; index < count; index++) arguments[index] = any_string("argv");
  arguments[count] = 0, arguments[0] = name, arguments[1] = first;
  if (count > 1) arguments[2] = second;
  return arguments;
}

struct variable { _Bool is_known; char *value; };

static struct variable environment[64];

/* Lowering numbers the names that `getenv` is called with. */
static char *environment_variable(const int number) {
  if (number >= 64) __builtin_unsupported("`getenv` of more than 64 names");
  if (!environment[number].is_known) environment[number].value = __builtin_input("getenv", 1, 0) ? any_string("getenv") : 0;
  environment[number].is_known = 1;
  return environment[number].value;
}
