// verdict: true
// flags: --check memory --data-model ILP32
int main(int count, char **arguments) { return count > 1 && arguments[1][0] == '-'; }
