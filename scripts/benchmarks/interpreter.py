"""Compares the interpreters of two builds, on programs whose every run has to be carried out."""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from scripts.benchmarks.measure import measure

REPEATS = 3
LIMIT_SECONDS = 100

PRELUDE = """\
void reach_error(void);
void abort(void);
unsigned __VERIFIER_nondet_uint(void);
"""

PROGRAMS = {
    "counters": """
int main(void) {
  int x = 0, y = 0;
  for (int i = 0; i < 20000000; i++) {
    if (i < 5000000 || x < y) x++; else y += 2;
  }
  if (x + y < 0) reach_error();
}""",
    "hash": """
int main(void) {
  unsigned long long hash = 14695981039346656037ULL;
  for (unsigned i = 0; i < 10000000; i++) {
    hash = (hash ^ (i & 255)) * 1099511628211ULL;
    hash ^= hash >> 29;
  }
  if (hash == 0) reach_error();
}""",
    "division": """
int main(void) {
  int total = 0;
  for (int first = 1; first < 300000; first++)
    for (int a = first, b = 832040; b != 0; total++) { int r = a % b; a = b; b = r; }
  for (int first = 1; first < 50000; first++)
    for (long long n = first; n != 1; total++) n = n % 2 ? 3 * n + 1 : n / 2;
  if (total == 0) reach_error();
}""",
    "sorting": """
int main(void) {
  int a[3000];
  for (int i = 0; i < 3000; i++) a[i] = i * 7919 % 3001;
  for (int i = 0; i < 3000; i++)
    for (int j = 1; j < 3000 - i; j++)
      if (a[j - 1] > a[j]) { int t = a[j]; a[j] = a[j - 1]; a[j - 1] = t; }
  for (int i = 1; i < 3000; i++) if (a[i - 1] > a[i]) reach_error();
}""",
    "floats": """
int main(void) {
  double x = 0.3;
  for (int i = 0; i < 10000000; i++) x = 3.7 * x * (1 - x);
  if (x > 1) reach_error();
}""",
    "short runs": """
int main(void) {
  unsigned x = __VERIFIER_nondet_uint(), ones = 0;
  if (x >= 1u << 20) abort();
  for (unsigned rest = x; rest != 0; rest &= rest - 1) ones++;
  if (ones > 20) reach_error();
}""",
}


def cpu_seconds(binary: Path, program: str) -> float:
    """The time to check that every run is safe. It is the least of a few, since noise only adds."""
    with tempfile.TemporaryDirectory() as folder:
        farreach, source = str(binary.resolve()), Path(folder, "program.c")
        source.write_text(PRELUDE + program)
        measure([farreach, str(source), "--engine=exhaustion", f"--output={folder}"], LIMIT_SECONDS)
        command = [farreach, "check", str(source), f"{folder}/certificate.yml"]
        runs = [measure(command, LIMIT_SECONDS) for _ in range(REPEATS)]
    if not all("Certificate: valid" in run.output for run in runs):
        sys.exit(f"{binary} did not prove this program:{program}\n{runs[0].output}")
    return min(run.cpu_seconds for run in runs)


def main() -> None:
    """Prints one row for each program, and the geometric mean of the speed-ups."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("old", type=Path, help="the farreach to compare with")
    parser.add_argument("new", type=Path, help="the farreach to measure")
    arguments = parser.parse_args()
    print(f"{'CPU s':12}{'old':>7}{'new':>7}{'speed-up':>10}")
    ratios = []
    for name, program in PROGRAMS.items():
        old, new = (cpu_seconds(binary, program) for binary in (arguments.old, arguments.new))
        ratios.append(old / new)
        print(f"{name:12}{old:7.2f}{new:7.2f}{old / new:10.1f}", flush=True)
    print(f"{'mean':26}{statistics.geometric_mean(ratios):10.1f}")


if __name__ == "__main__":
    main()
