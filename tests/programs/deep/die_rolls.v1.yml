format_version: 1
program:
  file: die_rolls.c
  sha256: c3efb5a043d25d25c86dabc90e2b9f5efd86fc9c536f7041e2f06a5d3aed827e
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
      region: turns1 < 2469135780245 && 5 * turns1 == sum && turns1 == i && turns1 >= 0 && turns1 < 2469135780246
      rank:
      - '3'
      - -turns1 + 2469135780246
      next:
        choices:
          main.input1: '5'
        counters:
          turns1: turns1 + 1
        successors:
        - 1
        - 2
    - loop: main.loop1
      region: 5 * turns1 == sum && turns1 == i && turns1 >= 0 && turns1 < 2469135780246 && turns1 == 2469135780245
      rank:
      - '3'
      - -turns1 + 2469135780246
      next:
        choices:
          main.input1: '5'
        successors:
        - 3
    - loop: main.loop1
      region: sum == 12345678901230 && i == 2469135780246
      rank:
      - '2'
      next:
        choices:
          main.input1: '4'
        counters:
          turns1: '0'
        successors:
        - 4
        - 5
    - loop: main.loop1
      region: sum == 12345678901234 && turns1 >= 0 && turns1 < 530864219752 && turns1 == i - 2469135780247 && turns1 < 530864219753
      rank:
      - '1'
      - -turns1 + 530864219753
      next:
        choices:
          main.input1: '0'
        counters:
          turns1: turns1 + 1
        successors:
        - 4
        - 5
    - loop: main.loop1
      region: sum == 12345678901234 && turns1 >= 0 && turns1 == i - 2469135780247 && turns1 < 530864219753 && turns1 == 530864219752
      rank:
      - '1'
      - -turns1 + 530864219753
      next:
        choices:
          main.input1: '0'
        successors:
        - 6
    - loop: main.loop1
      region: sum == 12345678901234 && i == 3000000000000
      rank:
      - '0'
      next:
        choices:
          main.input1: '0'
        successors: []
    steps: '3000000000001'
    script:
    - repeat:
        index: turns1
        times: '2469135780246'
        body:
        - value: '5'
    - value: '4'
    - repeat:
        index: turns1
        times: '530864219753'
        body:
        - value: '0'
