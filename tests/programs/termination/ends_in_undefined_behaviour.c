// verdict: true
// property: termination
// The only way to stay in the loop leads out of the array, so no defined run is endless.

int main(void) {
  int marks[8] = {0};
  for (int index = 0; marks[index] == 0; index++) {}
}
