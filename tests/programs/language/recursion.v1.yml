format_version: 1
program:
  file: recursion.c
  sha256: 9f13717db1b858e7889dd3e8906a6850125bd32b7db61c246892a994a9fd4a59
proof:
  run:
    inputs:
      main.input1: '8'
      main.input2: '6'
      main.input3: '2'
      main.input4: '4'
