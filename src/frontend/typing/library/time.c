/* <time.h>. */

static long earliest_time;
static long earliest_clock;

long time(long *result) {
  __builtin_assumption("Time never runs backwards, and has at most 33 bits.");
  long now = __builtin_input("time", sizeof now == 4 ? 31 : 33, 0);
  __builtin_only_if(now >= earliest_time);
  if (result) *result = now;
  return earliest_time = now;
}

long clock(void) {
  __builtin_assumption("`clock` never fails or wraps around.");
  long now = __builtin_input("clock", sizeof now == 4 ? 31 : 53, 0);
  __builtin_only_if(now >= earliest_clock);
  return earliest_clock = now;
}

double difftime(long later, long earlier) { return (__int128)later - earlier; }
