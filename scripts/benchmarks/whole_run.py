"""Measures how a whole run, from the file to the verdict, grows with the length of a program."""

import argparse
import tempfile
from dataclasses import dataclass
from pathlib import Path

from scripts.benchmarks.measure import measure

SIZES = (5_000, 50_000)

PRELUDE = """\
void reach_error(void);
int __VERIFIER_nondet_int(void);
"""

# Each handler has a global of its own. `{limit}` is its greatest value, or one less for a bug.
HANDLERS = {
    "counter": """\
int count{n};
void handle{n}(void) {{
  if (count{n} < 3)
    count{n}++;
  else
    count{n} = 0;
  if (count{n} > {limit})
    reach_error();
}}
""",
    "clamp": """\
int level{n};
void handle{n}(void) {{
  int wanted = __VERIFIER_nondet_int();
  if (wanted > level{n})
    level{n} = wanted;
  if (level{n} > 3)
    level{n} = 3;
  if (level{n} > {limit}) reach_error();
}}
""",
    "machine": """\
int state{n};
void handle{n}(void) {{
  switch (state{n}) {{
  case 0: state{n} = 1; break;
  case 1: state{n} = __VERIFIER_nondet_int() ? 3 : 0; break;
  case {limit}: state{n} = 0; break;
  default: reach_error();
  }}
}}
""",
}

# How the loop calls handler n, and what stands around those calls.
LOOPS = {
    "switch": ("case {n}: handle{n}(); break;", "switch (__VERIFIER_nondet_int()) {{\n{calls}}}"),
    "poll": ("if (__VERIFIER_nondet_int()) handle{n}();", "{calls}"),
}


@dataclass(frozen=True)
class Shape:
    """An event loop. Only its last handler has a bug, if any does."""

    loop: str
    handler: str
    is_safe: bool

    def __str__(self) -> str:
        return f"{self.loop}-{self.handler}-{'safe' if self.is_safe else 'buggy'}"

    def program(self, lines: int) -> str:
        """A program of about this many lines."""
        handler, (call, body) = HANDLERS[self.handler], LOOPS[self.loop]
        numbers = range(lines // (handler.count("\n") + 1))
        limits = [3] * (len(numbers) - 1) + [3 if self.is_safe else 2]
        handlers = "".join(handler.format(n=n, limit=limits[n]) for n in numbers)
        calls = "".join(call.format(n=n) + "\n" for n in numbers)
        return f"{PRELUDE}{handlers}int main(void) {{ for (;;) {{ {body.format(calls=calls)} }} }}\n"


SHAPES = [
    Shape(loop, handler, is_safe)
    for loop in LOOPS
    for handler in HANDLERS
    for is_safe in (True, False)
]


def cost(binary: Path, shape: Shape, lines: int, limit: float) -> tuple[float, float] | None:
    """CPU seconds and peak megabytes of all processes, if the right verdict comes in time."""
    with tempfile.NamedTemporaryFile("w", suffix=".c") as file:
        file.write(shape.program(lines))
        file.flush()
        run = measure([str(binary.resolve()), file.name, f"--timeout={limit}"], limit + 2)
    expected = "Verdict: true" if shape.is_safe else "Verdict: false"
    return (run.cpu_seconds, run.megabytes) if expected in run.output else None


def main() -> None:
    """Prints one row for each shape."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the farreach to measure")
    parser.add_argument("--only", default="", help="only the shapes with this in their names")
    parser.add_argument("--timeout", type=float, default=100, help="seconds for each run")
    arguments = parser.parse_args()
    sizes = "".join(f"{f'{lines} lines':>20}" for lines in SIZES)
    units = f"{'CPU s':>13}{'MB':>7}" * len(SIZES)
    print(f"{'':21}{sizes}{'times':>14}\n{'':21}{units}{'CPU':>7}{'MB':>7}")
    for shape in SHAPES:
        if arguments.only not in str(shape):
            continue
        small, large = (cost(arguments.binary, shape, n, arguments.timeout) for n in SIZES)
        cells = [f"{c[0]:13.2f}{c[1]:7.0f}" if c else f"{'no verdict':>20}" for c in (small, large)]
        if small and large:
            cells.append(f"{large[0] / small[0]:7.1f}{large[1] / small[1]:7.1f}")
        print(f"{shape!s:21}{''.join(cells)}", flush=True)


if __name__ == "__main__":
    main()
