format_version: 1
program:
  file: bytes-of-a-counter.c
  sha256: b8cc693e1319dda9c63681e937df903e21db6f80c525d194c74fdd69e61e9fae
proof:
  invariants:
    k: 1
    loops:
      main.loop1: mod(sent.$integer, 2) == 0
