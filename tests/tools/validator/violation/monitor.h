/* What the probes call. A long double holds each 64-bit integer and each double exactly. */

/* The probe of the call or the declaration that asks for the next input, or 0 if it has none. */
extern int monitor_caller;

long double monitor_input(void);
void *monitor_pointer(void);
/* Whether the current segment has a waypoint at the probe. */
int monitor_awaits(int probe);
/* Gives whether the visit has ended a segment. */
int monitor_visit(int probe, long double value);
int monitor_branch(int probe, int is_taken);
void monitor_violation(int is_at_target);
