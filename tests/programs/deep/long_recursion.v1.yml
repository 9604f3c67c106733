format_version: 1
program:
  file: long_recursion.c
  sha256: 040001100b1573d10e9f58475827026cab66d0c1e082b0c49c8039c823e1fb05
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
    - loop: triple.loop1
      region: 'turns1 < 1999999999999 && turns1 == $depth - 1 && forall(index, (index > 0 && index <= turns1 ? 1 : 0) == $site[index]) && turns1 + n == 2000000000000 && turns1 >= 0 && turns1 < 2000000000000'
      rank:
      - '3'
      - -turns1 + 2000000000000
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 1
        - 2
    - loop: triple.loop1
      region: 'turns1 == $depth - 1 && forall(index, (index > 0 && index <= turns1 ? 1 : 0) == $site[index]) && turns1 + n == 2000000000000 && turns1 >= 0 && turns1 < 2000000000000 && turns1 == 1999999999999'
      rank:
      - '3'
      - -turns1 + 2000000000000
      next:
        successors:
        - 3
    - loop: triple.loop1
      region: 'n == 0 && $depth == 2000000000001 && forall(index, (index > 0 && index < 2000000000001 ? 1 : 0) == $site[index])'
      rank:
      - '2'
      next:
        counters:
          turns1: '0'
        successors:
        - 4
        - 5
    - loop: triple.loop2
      region: 'turns1 < 1999999999999 && turns1 >= 0 && turns1 < 2000000000000 && forall(index, (index > 0 && index < 2000000000001 ? 1 : 0) == $site[index]) && turns1 + $depth == 2000000000001 && 3 * turns1 == triple.$result'
      rank:
      - '1'
      - -turns1 + 2000000000000
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 4
        - 5
    - loop: triple.loop2
      region: 'turns1 >= 0 && turns1 < 2000000000000 && turns1 == 1999999999999 && forall(index, (index > 0 && index < 2000000000001 ? 1 : 0) == $site[index]) && turns1 + $depth == 2000000000001 && 3 * turns1 == triple.$result'
      rank:
      - '1'
      - -turns1 + 2000000000000
      next:
        successors:
        - 6
    - loop: triple.loop2
      region: 'triple.$result == 6000000000000 && forall(index, (index > 0 && index < 2000000000001 ? 1 : 0) == $site[index]) && $depth == 1'
      rank:
      - '0'
      next:
        successors: []
    steps: '4000000000002'
    script: []
