format_version: 1
program:
  file: drains_a_cell.c
  sha256: b3c665ef3e831b614f514082521e05af08624877ad024ebfee0a0fcf988a64b4
proof:
  termination:
    start: {}
    pieces:
    - loop: main.loop1
      region: 'true'
      rank:
      - stock[shelf] - 6
