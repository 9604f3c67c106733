format_version: 1
program:
  file: late_overflow.c
  sha256: 7b724594d9abd2dcc784ce65b4796ca9992d9e9e7986c540c942f65b70d379a0
proof:
  reachability:
    counters:
    - turns1
    start:
      counters:
        turns1: '0'
      successors:
      - 1
      - 2
    pieces:
    - loop: main.loop1
      region: turns1 < 4294967294 && turns1 == speed && turns1 * turns1 + turns1 == 2 * distance && turns1 >= 0 && turns1 < 4294967295
      rank:
      - '1'
      - -turns1 + 4294967295
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 1
        - 2
    - loop: main.loop1
      region: turns1 == speed && turns1 * turns1 + turns1 == 2 * distance && turns1 >= 0 && turns1 < 4294967295 && turns1 == 4294967294
      rank:
      - '1'
      - -turns1 + 4294967295
      next:
        successors:
        - 3
    - loop: main.loop1
      region: speed == 4294967295 && distance == 9223372034707292160
      rank:
      - '0'
      next:
        successors: []
    steps: '4294967296'
    script: []
