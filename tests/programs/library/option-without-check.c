// verdict: false
// report: "-j"
// harness: Assertion
#include <assert.h>
#include <unistd.h>
int main(int argc, char **argv) {
  if (argc == 2) assert(getopt(argc, argv, ":j:") != ':');
}
