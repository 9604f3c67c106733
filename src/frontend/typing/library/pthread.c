/* The locks of <pthread.h>, in a program that starts no thread. A mutex's first `int` says whether
   it is held. */

enum { EBUSY = 16 };

int pthread_mutex_init(int *mutex, const void *attributes) {
  if (attributes) __builtin_unsupported("a mutex with attributes");
  __builtin_require_readable(mutex, sizeof(long) == 4 ? 24 : 40);
  return *mutex = 0;
}

int pthread_mutex_lock(int *mutex) {
  if (*mutex) __builtin_unsupported("locking a mutex that is held");
  return *mutex = 1, 0;
}

int pthread_mutex_unlock(int *mutex) {
  if (!*mutex) __builtin_unsupported("unlocking a mutex that is not held");
  return *mutex = 0;
}

int pthread_mutex_trylock(int *mutex) { return pthread_mutex_lock(mutex); }
int pthread_mutex_destroy(int *mutex) { return *mutex ? EBUSY : 0; }
