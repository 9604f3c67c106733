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

/* With 32 bits, no process has room for 2^28 pointers and their strings. */
static char **reserve_arguments(int count) {
  if (sizeof(long) == 4) __builtin_only_if(count < 1 << 28);
  return __builtin_reserve(((size_t)count + 1) * sizeof(char *));
}

static char **any_arguments(int count) {
  char **arguments = reserve_arguments(count);
  for (int index = 0; index < count; index++) arguments[index] = any_string("argv");
  arguments[count] = 0;
  return arguments;
}

/* For a program that reads only some of the first four, with a bit for each. Each is then an object
   of its own, of which far more can be proved. */
static char **some_arguments(int count, const int used) {
  char *name = used & 1 ? any_string("argv[0]") : 0;
  char *first = used & 2 && count > 1 ? any_string("argv[1]") : 0;
  char *second = used & 4 && count > 2 ? any_string("argv[2]") : 0;
  char *third = used & 8 && count > 3 ? any_string("argv[3]") : 0;
  char **arguments = reserve_arguments(count);
  arguments[0] = name, arguments[1] = first;
  if (count > 1) arguments[2] = second;
  if (count > 2) arguments[3] = third;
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
