format_version: 1
program:
  file: protocol.c
  sha256: 74b2e686a4dc1511644a9db87c0f55aaa5b8c172e30eb2ae9084c427442b787a
proof:
  invariants:
    k: 1
    loops:
      main.loop1: held < 2 && (held <= 0 || state > 0) && (retries < 3 || state >= 21) && retries < 4
