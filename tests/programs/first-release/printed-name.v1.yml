format_version: 1
program:
  file: printed-name.c
  sha256: 9a530e59f07104133b39b1af427fbfa6fcc72cc1330b13845c0718150db1ac1b
proof:
  invariants:
    k: 1
    loops:
      main.loop1: ticks != 7 && mod(ticks, 2) == 0
