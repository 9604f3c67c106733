"""Checks that load changes how long a verdict takes, and not whether it is found.

A sample of tasks runs alone, and then beside busy processes with three times the time limit. The
exit status is 1 if a verdict is wrong, or is found alone and lost under load.
"""

import argparse
import multiprocessing
import random
import re
import sys
from pathlib import Path

from . import tasks
from .measure import measure
from .tasks import Task

BUSY_PROCESSES = 2
TIME_FACTOR = 3


def verdict(binary: Path, task: Task, seconds: float) -> str:
    question = [f"--spec={task.property_file}", f"--data-model={task.data_model}"]
    command = [str(binary.resolve()), str(task.source.resolve()), *question]
    output = measure([*command, f"--timeout={seconds}"], seconds + 2).output
    found = re.search(r"^Verdict: (\w+)", output, re.MULTILINE)
    return found[1] if found else "none"


def spin() -> None:
    """Keeps a core busy, until the process that started it is gone."""
    parent = multiprocessing.parent_process()
    while parent and parent.is_alive():
        sum(range(1_000_000))


def main() -> int:
    """Prints each task whose verdicts differ or are wrong, and then the counts."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="the farreach to measure")
    parser.add_argument("paths", type=Path, nargs="+", help="task lists, definitions or folders")
    parser.add_argument("--sample", type=int, default=100, help="how many tasks to take")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each run alone")
    arguments = parser.parse_args()
    try:
        found = tasks.find(arguments.paths, tasks.PROPERTIES)
    except tasks.TaskError as error:
        parser.error(str(error))
    sample = random.Random(0).sample(found, min(arguments.sample, len(found)))
    alone = [verdict(arguments.binary, task, arguments.timeout) for task in sample]
    for _ in range(BUSY_PROCESSES):
        multiprocessing.Process(target=spin, daemon=True).start()
    same = faults = 0
    for task, first in zip(sample, alone, strict=True):
        second = verdict(arguments.binary, task, arguments.timeout * TIME_FACTOR)
        is_lost = first != "unknown" and second != first
        is_faulty = is_lost or not {first, second} <= {task.expected, "unknown"}
        same += first == second
        faults += is_faulty
        if is_faulty or first != second:
            print(f"{task.source}: {first} alone, {second} under load", flush=True)
    decided = sum(first == task.expected for task, first in zip(sample, alone, strict=True))
    print(f"{len(sample)} tasks, {decided} decided alone, {same} with the same verdict under load")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
