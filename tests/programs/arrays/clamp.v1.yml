format_version: 1
program:
  file: clamp.c
  sha256: f0b69ad6b722e9854e9b27b5e02ae067a41c1db2810fcd95495853fe32548b16
proof:
  invariants:
    k: 1
    loops:
      main.loop2: forall(k, k >= 300000 || k >= 4294967296 || k >= i@main || levels[k] <= limit || k < 0)
