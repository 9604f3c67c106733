// verdict: false(valid-deref)
// flags: --entry append --check memory
// report: log->length = 4
// harness: index 4 out of bounds
struct log { char text[4]; unsigned char length; };
void append(struct log *log, char letter) {
  if (log && log->length <= 4) log->text[log->length++] = letter;
}
