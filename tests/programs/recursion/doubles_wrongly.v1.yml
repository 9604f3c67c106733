format_version: 1
program:
  file: doubles_wrongly.c
  sha256: e372b18602ccdfee33f5cbcb6c8c105322582c17adc6f2fd2359f11f781c8180
proof:
  run:
    inputs:
      main.input1: '700'
