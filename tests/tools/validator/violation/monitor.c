/* Matches a run against the segments of a witness, and supplies the inputs that they state.
 *
 * It reads the file `table`: the number of rows and the milliseconds to run for, then the rows.
 * It writes the file `outcome`: a word, the number of the segment, and how many inputs it guessed.
 */
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "monitor.h"

/* A run that goes through the cycle this often is taken to be endless. */
#define ENOUGH_TURNS 1000000

enum { AVOID = 'a', FOLLOW = 'f', CYCLE = 'c', TARGET = 't', HINT = 'h' };

/* A segment is some rows to avoid and some hints, and then the row that ends it. */
struct row {
  char role;
  int probe, operator, segment;
  long double constant;
};

int monitor_caller;
static struct row *current, *cycle, *table_end;
static long double *latest_inputs;
static long long turns, guesses;

static void finish(const char *word) {
  FILE *file = fopen("outcome", "w");
  fprintf(file, "%s %d %lld\n", word, current->segment, guesses);
  fclose(file);
  _exit(0);
}

static void on_signal(int number) { finish(number == SIGPROF ? "timeout" : "ended"); }
static void on_exit_of_program(void) { finish("ended"); }
static int ends_segment(const struct row *row) { return row->role != AVOID && row->role != HINT; }

__attribute__((constructor(101))) static void begin(void) {
  FILE *file = fopen("table", "r");
  int count, milliseconds, segment = 1;
  if (!file || fscanf(file, "%d %d", &count, &milliseconds) != 2) _exit(2);
  struct row *first = current = calloc(count, sizeof *current);
  table_end = current + count;
  latest_inputs = calloc(count + 1, sizeof *latest_inputs);
  for (struct row *row = current; row < table_end; row++) {
    if (fscanf(file, " %c %d %d %Lg", &row->role, &row->probe, &row->operator, &row->constant) != 4)
      _exit(2);
    row->segment = segment;
    if (row->role == CYCLE && !cycle) cycle = first;
    if (ends_segment(row)) first = row + 1, segment++;
  }
  atexit(on_exit_of_program);
  signal(SIGABRT, on_signal);
  signal(SIGPROF, on_signal);
  struct itimerval limit = {.it_value = {milliseconds / 1000, milliseconds % 1000 * 1000}};
  setitimer(ITIMER_PROF, &limit, 0);
}

static int holds(const struct row *row, long double value) {
  switch (row->operator) {
  case 0: return value == row->constant;
  case 1: return value != row->constant;
  case 2: return value <= row->constant;
  case 3: return value >= row->constant;
  case 4: return value < row->constant;
  default: return value > row->constant;
  }
}

static struct row *row_at(int probe) {
  for (struct row *row = current;; row++) {
    if (probe && row->probe == probe) return row;
    if (ends_segment(row)) return 0;
  }
}

int monitor_awaits(int probe) { return row_at(probe) != 0; }

/* Where the witness is silent, a call gives what it gave last, and at first zero. */
long double monitor_input(void) {
  int probe = monitor_caller;
  const struct row *row = row_at(probe);
  monitor_caller = 0;
  if (!row) return guesses++, latest_inputs[probe];
  int is_wanted = row->role != AVOID;
  if (holds(row, row->constant) == is_wanted) return latest_inputs[probe] = row->constant;
  long double others[] = {row->constant + 1, row->constant - 1, NAN, INFINITY, -INFINITY};
  const long double *other = others;
  while (holds(row, *other) != is_wanted && *other != -INFINITY) other++;
  return guesses++, latest_inputs[probe] = *other;
}

void *monitor_pointer(void) { return guesses++, calloc(1, 4096); }

int monitor_visit(int probe, long double value) {
  struct row *row = current;
  for (; !ends_segment(row); row++)
    if (row->role == AVOID && row->probe == probe && holds(row, value)) finish("avoided");
  if (row->probe != probe) return 0;
  if (!holds(row, value)) finish("contradicted");
  current = row + 1 < table_end ? row + 1 : cycle;
  if (row + 1 == table_end && ++turns == ENOUGH_TURNS) finish("endless");
  return 1;
}

int monitor_branch(int probe, int is_taken) { return monitor_visit(probe, is_taken), is_taken; }

void monitor_violation(int is_at_target) {
  if (cycle) finish(turns ? "outgrown" : "overflowed");
  if (current->segment != table_end[-1].segment) finish("early");
  finish(is_at_target ? "violated" : "elsewhere");
}

/* gcc's sanitiser calls these with a record that begins with the name of the file. */
#define ON_OVERFLOW(name) \
  void __ubsan_handle_##name(const char **file) { monitor_violation(!strcmp(*file, "target")); }
ON_OVERFLOW(add_overflow)
ON_OVERFLOW(sub_overflow)
ON_OVERFLOW(mul_overflow)
ON_OVERFLOW(negate_overflow)
ON_OVERFLOW(divrem_overflow)
ON_OVERFLOW(shift_out_of_bounds)
