format_version: 1
program:
  file: hailstones.c
  sha256: e0eecafa5f5e49987cd61d6da9dbd75e5d34fabb76505b0887ae97d6a12af837
proof:
  exhaustion:
    ranges:
      main.input1:
      - '1'
      - '100'
