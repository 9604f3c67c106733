// verdict: true
// flags: --volatile input
#include <assert.h>
static struct { volatile int ready; int size; char bytes[3]; } channels[4];
int main(void) {
  for (int i = 0; i < 4; i++) assert(!channels[i].size && !channels[i].bytes[i % 3]);
}
