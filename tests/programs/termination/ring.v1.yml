format_version: 1
program:
  file: ring.c
  sha256: 6ef3acb7ebc7869fc449e71d50a106dc460c417ddc163ff498f63a313165e0f5
proof:
  recurrence:
    start:
      choices:
        main.input1: '0'
      successors:
      - 1
    pieces:
    - loop: main.loop1
      region: cursor == 1 && wanted == 0
      next:
        successors:
        - 2
    - loop: main.loop1
      region: wanted == 0 && cursor == 4
      next:
        successors:
        - 3
    - loop: main.loop1
      region: wanted == 0 && cursor == 7
      next:
        successors:
        - 4
    - loop: main.loop1
      region: wanted == 0 && cursor == 10
      next:
        successors:
        - 1
