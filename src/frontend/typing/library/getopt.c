/* `getopt` and `getopt_long`, which as in glibc move the operands behind the options. */

int optind = 1;
int opterr = 1;
int optopt = '?';
void *optarg;

struct option { const char *name; int has_argument, *flag, value; };

enum { NO_ARGUMENT = 0, REQUIRED_ARGUMENT = 1 };

/* The operands that have been passed over lie between these indices. */
static int operands_start = 1;
static int operands_end = 1;

/* What is left of an argument such as `-abc`. */
static char *letters;
static int last_faulty_option;

static int is_operand(const char *argument) { return argument[0] != '-' || !argument[1]; }

/* Moves the options before `optind` in front of those operands. */
static void move_options_forward(char **arguments) {
  if (operands_start == operands_end) operands_start = operands_end = optind;
  for (; operands_end < optind; operands_start++, operands_end++) {
    char *moved = arguments[operands_end];
    for (int index = operands_end; index > operands_start; index--) arguments[index] = arguments[index - 1];
    arguments[operands_start] = moved;
  }
}

/* Moves `optind` to the next argument that holds options, and says whether there is one. */
static int find_options(int count, char **arguments, const int permutes) {
  if (operands_end > optind) operands_end = optind;
  if (operands_start > optind) operands_start = optind;
  if (permutes) {
    move_options_forward(arguments);
    while (optind < count && is_operand(arguments[optind])) optind++;
    operands_end = optind;
  }
  if (optind != count && !strcmp(arguments[optind], "--")) {
    optind++;
    if (permutes) move_options_forward(arguments);
    else operands_start = optind;
    optind = operands_end = count;
  }
  if (optind != count) return !is_operand(arguments[optind]);
  if (operands_start != operands_end) optind = operands_start;
  return 0;
}

static int fault(int letter, int result) { return optopt = last_faulty_option = letter, result; }

static int short_option(int count, char **arguments, char *known, int is_ordered, int missing) {
  char letter = *letters++, *found = strchr(known, letter), *rest = letters;
  if (!*rest) optind++, letters = 0;
  if (!found || letter == ':' || letter == ';' || is_ordered && letter == '+') return fault(letter, '?');
  if (found[1] != ':') return letter;
  letters = 0;
  if (*rest) optarg = rest, optind++;
  else if (found[2] == ':') optarg = 0;
  else if (optind == count) return fault(letter, missing);
  else optarg = arguments[optind++];
  return letter;
}

/* A name may be cut short, as long as all that it could be mean the same. */
static int long_option(int count, char **arguments, const struct option *known, int *which, int missing) {
  char *name = arguments[optind++] + 2;
  size_t length = strcspn(name, "=");
  int found = -1, is_ambiguous = 0;
  for (int index = 0; known[index].name; index++) {
    if (strncmp(known[index].name, name, length)) continue;
    if (!known[index].name[length]) {
      found = index, is_ambiguous = 0;
      break;
    }
    if (found < 0) found = index;
    is_ambiguous |= known[found].has_argument != known[index].has_argument || known[found].flag != known[index].flag ||
                    known[found].value != known[index].value;
  }
  if (found < 0 || is_ambiguous) return fault(0, '?');
  known += found;
  if (name[length] && known->has_argument == NO_ARGUMENT) return fault(known->value, '?');
  if (name[length]) optarg = name + length + 1;
  else if (known->has_argument == REQUIRED_ARGUMENT && optind >= count) return fault(known->value, missing);
  else if (known->has_argument == REQUIRED_ARGUMENT) optarg = arguments[optind++];
  if (which) *which = found;
  return known->flag ? (*known->flag = known->value, 0) : known->value;
}

static int next_option(int count, char **arguments, char *known, const int permutes, const int has_names,
                       const struct option *names, int *which) {
  if (permutes) __builtin_assumption("`POSIXLY_CORRECT` is not set.");
  if (count < 1) return -1;
  if (known[0] == '-' || has_names && strchr(known, ';')) __builtin_unsupported("`getopt` with `-` or `W;` among its options");
  optarg = 0, optopt = last_faulty_option;
  if (!optind) optind = operands_start = operands_end = 1, letters = 0;
  int is_ordered = known[0] == '+', missing = known[is_ordered] == ':' ? ':' : '?';
  if (!letters) {
    if (!find_options(count, arguments, permutes ? !is_ordered : 0)) return -1;
    if (has_names && names && arguments[optind][1] == '-') return long_option(count, arguments, names, which, missing);
    letters = arguments[optind] + 1;
  }
  return short_option(count, arguments, known, is_ordered, missing);
}

int getopt(int count, char **arguments, char *known) { return next_option(count, arguments, known, 1, 0, 0, 0); }
int __posix_getopt(int count, char **arguments, char *known) { return next_option(count, arguments, known, 0, 0, 0, 0); }

int getopt_long(int count, char **arguments, char *known, const struct option *names, int *which) {
  return next_option(count, arguments, known, 1, 1, names, which);
}
