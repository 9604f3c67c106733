format_version: 1
program:
  file: uninitialised-each-turn.c
  sha256: 74d1dcb213cd4eb244794810106dfc83e23dc58ffc4d47374c17744d6c63284f
proof:
  run:
    inputs:
      main.input1: -12 8
