// verdict: true
// report: Assumed: Allocation never fails
// report: Assumed: `volatile` is plain memory
// report: Assumed: `read_sensor` has no body
#include <stdlib.h>
#include <assert.h>
extern int read_sensor(void);
static volatile int ready;
int main(void) {
  int *cell = malloc(sizeof *cell);
  read_sensor();
  assert(cell && !ready);
}
