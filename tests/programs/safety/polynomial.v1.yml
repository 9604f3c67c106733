format_version: 1
program:
  file: polynomial.c
  sha256: b20c67a40154ea95fe3a258cb6d65bf1b03f6ba0562e5e741786f841291b51d9
proof:
  invariants:
    k: 1
    loops:
      main.loop1: (built != layers || layers * layers * layers + 3 * layers * layers + 2 * layers == 6 * balls) && built * built + built == 2 * top && top * built + 2 * top == 3 * balls && 3 * balls * built + 2 * top == 2 * top * top + 3 * balls && 2 * top * top * top + 9 * balls * top == 9 * balls * balls + 2 * top * top
