/* Runs an instrumented program on seeded inputs, each run in a process of its own, and fails if a
   claim is false or undefined. Undefined behaviour of the program itself only ends its run. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { RUNS = 100, MOST_EVENTS = 20000, MOST_MICROSECONDS = 20000, REFUTED = 99 };

int __real_main(void);
static int claim_line, events, run;

static void refute(const char *how) {
  printf("\nthe claim on line %d is %s\n", claim_line, how);
  fflush(stdout);
  _exit(REFUTED);
}

static void trapped(int number) {
  if (claim_line) refute("undefined");
  _exit(0);
}

static void count_event(void) {
  if (++events > MOST_EVENTS) _exit(0);
}

void __begin_claim(int line) {
  count_event();
  claim_line = line;
}

void __end_claim(int holds) {
  if (!holds) refute("false");
  claim_line = 0;
}

/* Most runs keep to small numbers, which get past a program's assumptions. */
static long long draw(void) {
  count_event();
  switch (run % 5) {
    case 0: return random() % 3;
    case 1: return random() % 12;
    case 2: return random() % 41 - 20;
    case 3: return random() % 300;
    default: return (long long) ((unsigned long long) random() << 33 ^ random()) >> random() % 64;
  }
}

#define WEAK __attribute__((weak))
#define INPUT(type, name) WEAK type __VERIFIER_nondet_##name(void) { return draw(); }
INPUT(_Bool, bool) INPUT(char, char) INPUT(unsigned char, uchar) INPUT(short, short)
INPUT(unsigned short, ushort) INPUT(int, int) INPUT(unsigned, uint) INPUT(long, long)
INPUT(unsigned long, ulong) INPUT(long long, longlong) INPUT(unsigned long long, ulonglong)
INPUT(float, float) INPUT(double, double)
WEAK void reach_error(void) { _exit(0); }
WEAK void __VERIFIER_assume(int holds) { if (!holds) _exit(0); }

int __wrap_main(void) {
  for (run = 0; run < RUNS; run++) {
    if (fork() == 0) {
      signal(SIGILL, trapped), signal(SIGFPE, trapped), signal(SIGSEGV, trapped);
      signal(SIGABRT, trapped);
      /* This ends a run that passes no claim and draws no input for long. */
      setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_usec = MOST_MICROSECONDS}, 0);
      srandom(run + 1);
      __real_main();
      _exit(0);
    }
    int status;
    wait(&status);
    if (WIFEXITED(status) && WEXITSTATUS(status) == REFUTED) return 1;
  }
  return 0;
}
