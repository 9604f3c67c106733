format_version: 1
program:
  file: late_hash_collision.c
  sha256: 1637be55d70923b1db07ffb4caf14b9f3118901ba5a4674bbbd89d80ecb450eb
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
      region: turns1 < 1846678427 && mod(-2048144777 * turns1 + 9, 4294967296) == hash && turns1 == i && turns1 >= 0 && turns1 < 1846678428
      rank:
      - '1'
      - -turns1 + 1846678428
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 1
        - 2
    - loop: main.loop1
      region: mod(-2048144777 * turns1 + 9, 4294967296) == hash && turns1 == i && turns1 >= 0 && turns1 < 1846678428 && turns1 == 1846678427
      rank:
      - '1'
      - -turns1 + 1846678428
      next:
        successors:
        - 3
    - loop: main.loop1
      region: hash == 2048144781 && i == 1846678428
      rank:
      - '0'
      next:
        successors: []
    steps: '1846678429'
    script: []
