format_version: 1
program:
  file: rocket.c
  sha256: 25bd7e4046d9465fd0484d51de0c4c88e83d5a82eee482dc4db4d44326a71f6e
proof:
  termination:
    start: {}
    pieces:
    - loop: main.loop1
      region: height >= 0 && speed == 0
      rank:
      - '1'
      - thrust
      - '1'
    - loop: main.loop1
      region: height >= 0 && speed < 0
      rank:
      - '1'
      - thrust
      - '0'
      - speed + height
    - loop: main.loop1
      region: height >= 0 && speed > 0
      rank:
      - '1'
      - '0'
      - '2'
      - 2 * thrust + 1
      - 3 * thrust + 4 * speed
    - loop: main.loop1
      region: height < 0
      rank:
      - '0'
