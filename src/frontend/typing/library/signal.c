/* <signal.h>, in a run to which no signal comes. `abort` sends one itself. */

enum { SIGABRT = 6, SIGKILL = 9, SIGSTOP = 19 };

static void *signal_handlers[32];

void *signal(const int number, void *handler) {
  __builtin_assumption("No signal arrives.");
  __builtin_assumption("The program starts with the default action for each signal.");
  if (number < 1 || number > 31 || number == SIGABRT || number == SIGKILL || number == SIGSTOP)
    __builtin_unsupported("a handler for this signal");
  void *earlier = signal_handlers[number];
  signal_handlers[number] = handler;
  return earlier;
}

/* The handler is the first member of an action. */
int sigaction(const int number, void **action, void *earlier) {
  if (earlier || !action) __builtin_unsupported("asking `sigaction` for the earlier action");
  return signal(number, *action), 0;
}

/* glibc uses only the first 64 bits of a set. */
int sigemptyset(unsigned long *set) { return set[sizeof *set == 4] = set[0] = 0; }
