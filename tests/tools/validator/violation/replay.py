"""Builds the program with its probes, runs it, and says what that shows of the witness."""

import contextlib
import functools
import resource
import subprocess
import tempfile
from pathlib import Path

from ..outcome import Outcome, Undecided
from ..program import MACHINES, Program
from ..witness import Witness
from .probes import Probes
from .segments import segments_of

HERE = Path(__file__).resolve().parent
# What each word of the monitor means.
OUTCOMES = {
    "violated": ("confirmed", "the run violates the property at the target"),
    "endless": ("confirmed", "the run goes through the cycle a million times"),
    "outgrown": ("confirmed", "the run keeps to the cycle until a signed integer overflows"),
    "timeout": ("too long", "the run is in segment {} when its time is up"),
    "overflowed": ("undecided", "a signed integer overflows in segment {}, before a whole cycle"),
    "crashed": ("undecided", "the run crashes"),
    "ended": ("rejected", "the run ends in segment {}"),
    "contradicted": ("rejected", "the constraint of segment {} does not hold"),
    "avoided": ("rejected", "the run passes a waypoint that segment {} avoids"),
    "early": ("rejected", "the run violates the property in segment {}, before the last"),
    "elsewhere": ("rejected", "the run violates the property, but not at the target"),
}
# An optimiser may drop an overflow whose result is unused, so it gets only the runs that need it.
UNOPTIMISED_SECONDS = 0.2
# What gcc puts in uninitialised variables. The witness is valid if it is with any contents.
FILLINGS = ("zero", "pattern")
MEMORY = 4 << 30
STACK = 1 << 30


def validate(program: Program, witness: Witness, seconds: float) -> Outcome:
    prop, data_model, flags = witness.property, witness.data_model, [*program.flags]
    probes = Probes(program, segments_of(witness), prop == "no-overflow")
    if prop != "unreach-call":
        flags.append("-fsanitize=signed-integer-overflow" + ",shift-base" * (prop == "no-overflow"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "program.c").write_bytes(probes.source())
        (folder / "stubs.c").write_text(probes.stubs(prop == "unreach-call"))
        (folder / "monitor.o").write_bytes(monitor(data_model))

        def replay(filling: str, level: str, limit: float) -> Outcome:
            gcc(folder, *flags, f"-ftrivial-auto-var-init={filling}", level, "-c", "program.c")
            gcc(folder, *MACHINES[data_model], "program.o", "monitor.o", "stubs.c", "-lm")
            return run(folder, probes.table, limit)

        for filling in FILLINGS:
            outcome = replay(filling, "-O0", min(seconds, UNOPTIMISED_SECONDS))
            if outcome.status == "too long":
                outcome = replay(filling, "-O2", seconds)
            if outcome.status in ("confirmed", "too long"):
                break
    return outcome


@functools.cache
def monitor(data_model: str) -> bytes:
    with tempfile.TemporaryDirectory() as name:
        gcc(Path(name), *MACHINES[data_model], "-O2", "-c", str(HERE / "monitor.c"))
        return Path(name, "monitor.o").read_bytes()


def gcc(folder: Path, *arguments: str) -> None:
    command = ["gcc", "-w", "-std=gnu11", "-include", str(HERE / "monitor.h"), *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    if done.returncode != 0:
        errors = [line for line in done.stderr.splitlines() if "error" in line]
        raise Undecided(f"gcc fails: {(errors or [done.stderr])[0]}")


def run(folder: Path, table: str, seconds: float) -> Outcome:
    """The monitor limits CPU time. The wall limit is for a program that sleeps or blocks it."""

    def set_limits() -> None:
        for kind, size in [(resource.RLIMIT_STACK, STACK), (resource.RLIMIT_AS, MEMORY)]:
            with contextlib.suppress(ValueError):
                resource.setrlimit(kind, (size, size))

    (folder / "table").write_text(
        f"{len(table.splitlines())} {max(1, int(seconds * 1e3))}\n{table}"
    )
    (folder / "outcome").write_text("crashed 0 0")
    nowhere = subprocess.DEVNULL
    try:
        subprocess.run(
            ["./a.out"],
            cwd=folder,
            stdin=nowhere,
            stdout=nowhere,
            stderr=nowhere,
            preexec_fn=set_limits,
            timeout=30 + 20 * seconds,
        )
    except subprocess.TimeoutExpired:
        return Outcome("too long", "the run does not answer")
    word, segment, guesses = (folder / "outcome").read_text().split()
    status, reason = OUTCOMES[word]
    if guesses != "0" and status != "confirmed":
        # Other values might have matched.
        status = "undecided" if status == "rejected" else status
        reason += f", after {guesses} inputs that the witness leaves open"
    return Outcome(status, reason.format(segment))
