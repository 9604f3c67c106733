format_version: 1
program:
  file: tagged-value.c
  sha256: 98db513e332dcbf6e3a3fa9bdf22b36e1d2af188382d68c2175ef69bd6f3caaa
proof:
  invariants:
    k: 1
    loops:
      main.loop1: '(kept.as.real.$integer >= 101 ? 0 : kept.as.real.$integer + 2) != 7 && mod(kept.as.real.$integer, 2) == 0'
