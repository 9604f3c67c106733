"""Runs farreach on the tasks whose verdict is false, and replays each witness on a gcc build.

    scripts/replay-witnesses examples --output results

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

from .validator import Outcome, validate

FALSE = 10


def judge(task: tasks.Task, folder: Path, options: argparse.Namespace) -> Outcome:
    if not (options.reuse and (folder / "witness.yml").exists()):
        question = [f"--spec={task.property_file}", f"--data-model={task.data_model}"]
        command = [os.environ["FARREACH"], *question, f"--timeout={options.timeout}"]
        done = subprocess.run([*command, "--output", folder, task.source], capture_output=True)
        if done.returncode != FALSE:
            return Outcome("unsolved", "farreach does not answer false")
    if not (folder / "witness.yml").exists():
        return Outcome("invalid", "there is no witness")
    prop = task.property_file.stem
    return validate(task.source, folder / "witness.yml", prop, task.data_model, options.run_time)


def main() -> int:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("replay-witnesses", None, __doc__, formatter_class=formatter)
    add = parser.add_argument
    add("paths", nargs="+", type=Path, help="task definitions, folders of them, or .tsv lists")
    add("--timeout", type=float, default=10, help="seconds for farreach (default: 10)")
    add("--run-time", type=float, default=3, help="CPU seconds for a replay (default: 3)")
    add("--every", type=int, default=1, metavar="N", help="take every Nth task")
    add("--output", type=Path, help="keep farreach's files here, in a folder for each task")
    add("--reuse", action="store_true", help="replay the witnesses that --output already has")
    options = parser.parse_args()
    try:
        found = tasks.find(options.paths, tasks.PROPERTIES)
    except tasks.TaskError as error:
        parser.error(str(error))
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for task in [task for task in found if task.expected == "false"][:: max(1, options.every)]:
            name = f"{task.property_file.stem}/{task.source.parent.name}/{task.source.name}"
            outcome = judge(task, (options.output or Path(scratch)) / name, options)
            is_confirmed = outcome.status == "confirmed"
            counts[f"confirmed: {outcome.reason}" if is_confirmed else outcome.status] += 1
            if not is_confirmed:
                print(name, outcome.status, outcome.reason, sep="\t", flush=True)
    for status, count in sorted(counts.items()):
        print(f"{count:5} {status}")
    return int(counts["invalid"] + counts["rejected"] > 0)


if __name__ == "__main__":
    sys.exit(main())
