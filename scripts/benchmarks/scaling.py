"""Measures how the front end's time and memory grow with the length of a program."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SIZES = (5_000, 10_000, 20_000, 50_000)
CERTIFICATE = "none.yml"

PRELUDE = """\
void reach_error(void);
int __VERIFIER_nondet_int(void);
struct account { int balance; unsigned history[8]; };
void check(int holds) { if (!holds) reach_error(); }
"""

# Each unit has a global of its own, a loop, a switch, a goto, pointers and calls.
UNIT = """\
unsigned total{n};
void step{n}(struct account *account, int limit) {{
  for (int turn = 0; turn < limit; turn++) {{
    switch (__VERIFIER_nondet_int()) {{
    case 0: account->balance++; break;
    case 1: account->history[turn % 8] += total{n}; break;
    default: goto done;
    }}
    total{n} += account->history[limit & 7];
  }}
done:
  check(account->balance >= 0 && total{n} != {n} + 1);
}}
void run{n}(void) {{
  struct account account = {{{n}}};
  int limit = __VERIFIER_nondet_int();
  if (limit > 0)
    step{n}(&account, limit);
}}
"""


def program(lines: int) -> str:
    """A program of about this many lines, all of which are reached."""
    numbers = range(lines // (UNIT.count("\n") + 1))
    units = "".join(UNIT.format(n=number) for number in numbers)
    calls = "".join(f"  run{number}();\n" for number in numbers)
    return f"{PRELUDE}{units}int main(void) {{\n{calls}}}\n"


def measure(binary: Path, folder: Path, lines: int) -> tuple[float, float]:
    """CPU seconds and peak megabytes. `check` reads the program, then finds no certificate."""
    (folder / "long.c").write_text(program(lines))
    (folder / CERTIFICATE).write_text("no certificate")
    command = [str(binary.resolve()), "check", "long.c", CERTIFICATE]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.PIPE, text=True) as process:
        complaint = process.stderr.read() if process.stderr else ""
        _, _, usage = os.wait4(process.pid, 0)
    if CERTIFICATE not in complaint:
        sys.exit(f"the program of {lines} lines was not read: {complaint}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    """Prints one row for each size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the farreach to measure")
    binary = parser.parse_args().binary
    print(f"{'lines':>7} {'CPU s':>7} {'MB':>6} {'µs/line':>8} {'kB/line':>8}")
    with tempfile.TemporaryDirectory() as folder:
        for lines in SIZES:
            seconds, megabytes = measure(binary, Path(folder), lines)
            per_line = f"{seconds * 1e6 / lines:8.1f} {megabytes * 1024 / lines:8.1f}"
            print(f"{lines:7} {seconds:7.2f} {megabytes:6.0f} {per_line}")


if __name__ == "__main__":
    main()
