// verdict: false
// Inlining would make three million copies of `level0`, so the larger functions are shared.
void reach_error(void);
struct disk { unsigned char block[16]; unsigned writes; };

static void level0(struct disk *disk, int seed) {
  unsigned char byte = seed, *from = &byte;
  disk->block[disk->writes++ % 16] = *from;
}

#define LEVEL(name, inner)                                                       \
  static void name(struct disk *disk, int seed) {                                \
    inner(disk, seed), inner(disk, seed + 1), inner(disk, seed + 2);             \
    if (seed == 0) {                                                             \
      inner(disk, 3), inner(disk, 4), inner(disk, 5), inner(disk, 6);            \
      inner(disk, 7), inner(disk, 8), inner(disk, 9), inner(disk, 10);           \
      inner(disk, 11);                                                           \
    }                                                                            \
  }
LEVEL(level1, level0)
LEVEL(level2, level1)
LEVEL(level3, level2)
LEVEL(level4, level3)
LEVEL(level5, level4)
LEVEL(level6, level5)

int main(void) {
  struct disk disk = {0};
  level6(&disk, 0);
  if (disk.writes == 4005 && disk.block[(disk.writes - 1) % 16] == 21) reach_error();
}
