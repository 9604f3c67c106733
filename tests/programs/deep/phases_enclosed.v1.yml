format_version: 1
program:
  file: phases_enclosed.c
  sha256: 4eb6d198a62f75cacd0a7b7401c20b7bd53a737bd3728de83e37f86d29b0c421
proof:
  enclosure:
    counters:
    - kept1
    - turns1
    start:
      counters:
        kept1: main.input1
        turns1: '0'
      successors:
      - 1
      - 2
      - 3
    pieces:
    - loop: main.loop1
      region: kept1 > 0 && turns1 < 2 * kept1 && turns1 < kept1 && turns1 < 2 * kept1 - 1 && turns1 < kept1 - 1 && kept1 == peak && 3 * turns1 == height && turns1 == time && kept1 >= 0 && kept1 < 4294967296 && turns1 >= 0 && turns1 < 4294967295
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 1
        - 2
    - loop: main.loop1
      region: kept1 > 0 && turns1 < 2 * kept1 && turns1 < kept1 && kept1 == peak && 3 * turns1 == height && turns1 == time && kept1 >= 0 && kept1 < 4294967296 && turns1 >= 0 && turns1 < 4294967295 && ((turns1 < 2 * kept1 && turns1 < kept1 && turns1 == 2 * kept1 - 1) || (turns1 < 2 * kept1 && turns1 < kept1 && turns1 < 2 * kept1 - 1 && turns1 == kept1 - 1))
      next:
        counters:
          turns1: '0'
        successors:
        - 4
        - 5
    - loop: main.loop1
      region: height == 0 && kept1 == peak && kept1 >= 0 && kept1 < 4294967296 && time == 0 && kept1 <= 0
      next:
        successors: []
    - loop: main.loop1
      region: kept1 > 0 && turns1 < kept1 && turns1 < kept1 - 1 && kept1 == peak && kept1 < 4294967296 && turns1 >= 0 && turns1 < 4294967295 && 3 * turns1 + height == 3 * kept1 && turns1 + kept1 == time
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 4
        - 5
    - loop: main.loop1
      region: kept1 > 0 && turns1 < kept1 && kept1 == peak && kept1 < 4294967296 && turns1 >= 0 && turns1 < 4294967295 && turns1 == kept1 - 1 && 3 * turns1 + height == 3 * kept1 && turns1 + kept1 == time
      next:
        successors:
        - 6
    - loop: main.loop1
      region: height == 0 && kept1 > 0 && kept1 == peak && kept1 < 4294967296 && 2 * kept1 == time
      next:
        successors: []
