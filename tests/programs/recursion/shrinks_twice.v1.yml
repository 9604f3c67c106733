format_version: 1
program:
  file: shrinks_twice.c
  sha256: 29b8f498266e80f0c2b311b9dd0536e4e3515ba10cdac368241d45bd04bbcd5e
proof:
  summarised:
    summaries:
      shrink: mod(-shrink.$result + size@old, 5) == 0 && (size@old < 10 || shrink.$result < 9) && (size@old < 10 || shrink.$result + size@old >= 15) && (shrink.$result == size@old || size@old >= 10)
    proof:
      termination:
        start: {}
        pieces:
        - loop: shrink.loop1
          region: size@old == size
          rank:
          - size@old
