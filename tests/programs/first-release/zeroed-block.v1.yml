format_version: 1
program:
  file: zeroed-block.c
  sha256: 2571fddda5779e7effc7b2c92259fe2724e4ca442401ea9c921636f8da219e7b
proof:
  reachability:
    counters:
    - turns1
    start:
      choices:
        main.input1: '2147483647'
      counters:
        turns1: '0'
      successors:
      - 1
      - 2
    pieces:
    - loop: main.loop1
      region: 'length == 2147483647 && cells$block.$count == 2147483647 && turns1 < 2147483646 && turns1 == index && forall(index, (index >= 0 && index < turns1 ? index : 0) == cells$block[index]) && turns1 >= 0 && turns1 < 2147483647'
      rank:
      - '1'
      - -turns1 + 2147483647
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 1
        - 2
    - loop: main.loop1
      region: 'length == 2147483647 && cells$block.$count == 2147483647 && turns1 == index && forall(index, (index >= 0 && index < turns1 ? index : 0) == cells$block[index]) && turns1 >= 0 && turns1 < 2147483647 && turns1 == 2147483646'
      rank:
      - '1'
      - -turns1 + 2147483647
      next:
        successors:
        - 3
    - loop: main.loop1
      region: 'length == 2147483647 && cells$block.$count == 2147483647 && index == 2147483647 && forall(index, (index >= 0 && index < 2147483647 ? index : 0) == cells$block[index])'
      rank:
      - '0'
      next:
        successors: []
    steps: '2147483648'
    script:
    - value: '2147483647'
