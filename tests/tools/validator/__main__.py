"""Runs farreach on tasks, and validates each witness.

    scripts/validate-witnesses examples --output results

Prints each witness that is not confirmed, and then the counts. The exit status is 1 if one is
invalid or rejected. The environment variable FARREACH may name the executable.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from scripts.benchmarks import tasks

from . import Outcome, validate
from .witness import PROPERTIES

STATUSES = {"true": 0, "false": 10}


def judge(task: tasks.Task, folder: Path, options: argparse.Namespace) -> Outcome:
    farreach, witness = Path(os.environ["FARREACH"]), folder / "witness.yml"
    if not (options.reuse and witness.exists()):
        flags = [f"--spec={task.property_file}", f"--data-model={task.data_model}"]
        flags += [f"--timeout={options.timeout}", f"--output={folder}"]
        done = subprocess.run([farreach, *flags, task.source], capture_output=True)
        if done.returncode != STATUSES[task.expected]:
            return Outcome("unsolved", f"farreach does not answer {task.expected}")
    if not witness.exists():
        return Outcome("invalid", "there is no witness")
    return validate(task.source, witness, farreach, options.cpu_limit)


def main() -> int:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("validate-witnesses", None, __doc__, formatter_class=formatter)
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help="task definitions, folders of them, or .tsv lists")
    add("--timeout", type=float, default=10, help="seconds for farreach (default: 10)")
    add("--cpu-limit", type=float, default=20, help="CPU seconds for a validation (default: 20)")
    add("--verdict", choices=list(STATUSES), help="take only the tasks with this verdict")
    add("--every", type=int, default=1, metavar="N", help="take every Nth task")
    add("--output", type=Path, help="keep farreach's files here, in a folder for each task")
    add("--reuse", action="store_true", help="validate the witnesses that --output already has")
    options = parser.parse_args()
    try:
        found = tasks.find(options.paths, PROPERTIES.values())
    except tasks.TaskError as error:
        parser.error(str(error))
    chosen = [task for task in found if options.verdict in (None, task.expected)]
    counts: Counter[str] = Counter()
    is_faulty = False
    with tempfile.TemporaryDirectory() as scratch:
        for task in chosen[:: max(1, options.every)]:
            name = f"{task.property_file.stem}/{task.source.parent.name}/{task.source.name}"
            outcome = judge(task, (options.output or Path(scratch)) / name, options)
            is_confirmed = outcome.status == "confirmed"
            reason = f": {outcome.reason}" if is_confirmed else ""
            counts[f"{task.expected}, {outcome.status}{reason}"] += 1
            is_faulty |= outcome.status in ("invalid", "rejected")
            if not is_confirmed:
                print(name, outcome.status, outcome.reason, sep="\t", flush=True)
    for status, count in sorted(counts.items()):
        print(f"{count:5} {status}")
    return int(is_faulty)


if __name__ == "__main__":
    sys.exit(main())
