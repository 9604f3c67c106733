// verdict: false(valid-deref)
// flags: --check memory
#include <pthread.h>
#include <stdlib.h>

int main(void) {
  pthread_mutex_t *mutex = malloc(sizeof mutex);
  pthread_mutex_init(mutex, NULL);
}
