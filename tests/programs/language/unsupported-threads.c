// verdict: unknown
// Threads have no model.
#include "check.h"
#include <pthread.h>

void *run(void *unused) { reach_error(); return 0; }

int main(void) {
  pthread_t thread;
  pthread_create(&thread, 0, run, 0);
  pthread_join(thread, 0);
}
