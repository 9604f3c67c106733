format_version: 1
program:
  file: unions.c
  sha256: 4b9abbb8ef16ee1f08a90ead68d4333f8d2db5141ba28437328c48487ca247fa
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
      region: 'turns1 < 2 && turns1 == index && forall(index, (index >= 0 && index < turns1 ? mod(index, 256) : (index == 3 ? 128 : (index == 2 ? 64 : (index == 1 ? 32 : (index == 0 ? 16 : 0))))) == word.low.$integer[index]) && turns1 >= 0 && turns1 < 3'
      rank:
      - '1'
      - -turns1 + 3
      next:
        counters:
          turns1: turns1 + 1
        successors:
        - 1
        - 2
    - loop: main.loop1
      region: 'turns1 == index && forall(index, (index >= 0 && index < turns1 ? mod(index, 256) : (index == 3 ? 128 : (index == 2 ? 64 : (index == 1 ? 32 : (index == 0 ? 16 : 0))))) == word.low.$integer[index]) && turns1 >= 0 && turns1 < 3 && turns1 == 2'
      rank:
      - '1'
      - -turns1 + 3
      next:
        successors:
        - 3
    - loop: main.loop1
      region: 'index == 3 && forall(index, (index >= 0 && index < 3 ? mod(index, 256) : (index == 3 ? 128 : (index == 2 ? 64 : (index == 1 ? 32 : (index == 0 ? 16 : 0))))) == word.low.$integer[index])'
      rank:
      - '0'
      next:
        successors: []
    steps: '4'
    script: []
