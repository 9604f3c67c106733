format_version: 1
program:
  file: pipeline.c
  sha256: 1bf0a6bcda653e7406fae99067bfaada0c9289bb9e8efbe6a55dc403cc678da7
proof:
  invariants:
    k: 1
    loops:
      main.loop1: forall(k, k >= 500000 || k < 0 || raw[k] == k + 1 || k >= i)
      main.loop2: forall(k, k >= 500000 || k < 0 || scaled[k] == k + 1 || k <= i@main) && forall(k, k >= 500000 || k < 0 || k > i@main || raw[k] == k + 1)
      main.loop3: forall(k, k >= 500000 || scaled[k] == 3 * k + 3 || k < 0 || k >= i@main@2) && forall(k, k >= 500000 || k < 0 || scaled[k] == k + 1 || k < i@main@2)
      main.loop4: forall(k, k >= 500000 || scaled[k] == 3 * k + 3 || k < i@main@3 || k < 0)
