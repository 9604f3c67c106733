/* <time.h>, <sys/time.h>, and sleeping. */

enum { REALTIME = 0, MONOTONIC = 1, NANOSECONDS = 1000000000 };

/* For each of those clocks, the nanoseconds that it is known to have reached. */
static unsigned long long reached[2];

static long any_seconds(const char *source) {
  __builtin_assumption("Time never runs backwards, and its seconds fit in 33 bits.");
  return __builtin_input(source, sizeof(long) == 4 ? 31 : 33, 0);
}

/* A reading is cut down to a multiple of its resolution. */
static void note_reading(const int clock, unsigned long long seconds, long nanoseconds, const long resolution) {
  unsigned long long reading = seconds * NANOSECONDS + nanoseconds;
  __builtin_only_if(reading + resolution > reached[clock]);
  if (reading > reached[clock]) reached[clock] = reading;
}

long time(long *result) {
  long now = any_seconds("time");
  note_reading(REALTIME, now, 0, NANOSECONDS);
  if (result) *result = now;
  return now;
}

int gettimeofday(long *now, void *zone) {
  if (zone) __builtin_unsupported("`gettimeofday` with a time zone");
  long seconds = any_seconds("gettimeofday"), microseconds = __builtin_input("gettimeofday", 20, 0);
  __builtin_only_if(microseconds < 1000000);
  note_reading(REALTIME, seconds, microseconds * 1000, 1000);
  return now[0] = seconds, now[1] = microseconds, 0;
}

int clock_gettime(const int clock, long *now) {
  if (clock != REALTIME && clock != MONOTONIC) __builtin_unsupported("a clock other than `CLOCK_REALTIME` and `CLOCK_MONOTONIC`");
  long seconds = any_seconds("clock_gettime"), nanoseconds = __builtin_input("clock_gettime", 30, 0);
  __builtin_only_if(nanoseconds < NANOSECONDS);
  note_reading(clock, seconds, nanoseconds, 1);
  return now[0] = seconds, now[1] = nanoseconds, 0;
}

static int pass_time(unsigned long long nanoseconds) {
  __builtin_assumption("No signal arrives.");
  if (reached[REALTIME] < 1ULL << 63) reached[REALTIME] += nanoseconds;
  if (reached[MONOTONIC] < 1ULL << 63) reached[MONOTONIC] += nanoseconds;
  return 0;
}

unsigned sleep(unsigned seconds) { return pass_time(seconds * 1000000000ULL); }
int usleep(unsigned microseconds) { return pass_time(microseconds * 1000ULL); }

static long ticks;

long clock(void) {
  __builtin_assumption("`clock` never fails or wraps around.");
  long now = __builtin_input("clock", sizeof now == 4 ? 31 : 53, 0);
  __builtin_only_if(now >= ticks);
  return ticks = now;
}

double difftime(long later, long earlier) { return (__int128)later - earlier; }
