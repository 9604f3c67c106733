format_version: 1
program:
  file: saturating_sum.c
  sha256: 56c9da02e479279b01f9bd5083c950c819c60297761babd06a45b107b4314643
proof:
  unrolling:
    depth: 6
