format_version: 1
program:
  file: counts_nodes.c
  sha256: 5557d4ab460976ccac336770e876b19da377e6a07d17e15160ac8cfd7b1b67f1
proof:
  summarised:
    summaries:
      walk: opened@old < opened && closed@old + opened == opened@old + closed
    proof:
      invariants:
        k: 1
        loops:
          walk.loop1: closed@old >= 0 && closed <= opened && opened@old == opened && closed@old == closed
          walk.loop2: closed@old >= 0 && closed < opened && opened@old < opened && closed@old + opened == opened@old + closed + 1
