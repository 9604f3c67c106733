"""Runs BenchExec on task definitions, and makes a table of the results.

    scripts/benchexec examples
    scripts/benchexec sv-benchmarks/c/loops --timeout 60 -- --numOfThreads 2

Options after -- go to benchexec. The environment variable FARREACH may name the executable.
"""

import argparse
import glob
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from . import tasks
from .tasks import Task


def definition(found: list[Task], limits: dict[str, str]) -> ElementTree.Element:
    """A benchmark with a run definition for each property file."""
    benchmark = ElementTree.Element("benchmark", {"tool": "svcomp.farreach", **limits})
    ElementTree.SubElement(benchmark, "resultfiles").text = "output/*"
    property_files = sorted({task.property_file for task in found})
    stems = [file.stem for file in property_files]
    for index, file in enumerate(property_files):
        name = file.stem if stems.count(file.stem) == 1 else f"{file.stem}-{index}"
        run = ElementTree.SubElement(benchmark, "rundefinition", name=name)
        group = ElementTree.SubElement(run, "tasks")
        for task in found:
            if task.property_file == file:
                pattern = glob.escape(str(task.origin.resolve()))
                ElementTree.SubElement(group, "include").text = pattern
        ElementTree.SubElement(group, "propertyfile").text = glob.escape(str(file))
    columns = ElementTree.SubElement(benchmark, "columns")
    for title in ("engine", "depth"):
        ElementTree.SubElement(columns, "column", title=title).text = title
    ElementTree.indent(benchmark)
    return benchmark


def limits(seconds: int, megabytes: int) -> dict[str, str]:
    """BenchExec can limit CPU time and memory only with cgroups."""
    probe = ["--no-container", "--timelimit=9", "--memlimit=99MB", f"--output={os.devnull}", "true"]
    if subprocess.run(["runexec", *probe], capture_output=True).returncode == 0:
        return {"timelimit": f"{seconds} s", "memlimit": f"{megabytes} MB"}
    print("warning: without cgroups, only wall time is limited", file=sys.stderr)
    return {"walltimelimit": f"{seconds} s"}


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "scripts/benchexec", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("tasks", nargs="+", type=Path, help="task definitions, or folders with them")
    add("--property", choices=tasks.PROPERTIES, action="append", help="default: all")
    add("--timeout", type=int, default=60, help="CPU seconds for a task (default: 60)")
    add("--memory", type=int, default=4000, help="megabytes for a task (default: 4000)")
    add("--output", type=Path, default=Path("results"), help="default: results")
    add("--container", action="store_true", help="isolate each run, and keep its witness")
    return parser


def main() -> int:
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    options, passed_on = parser().parse_args(words[:split]), words[split + 1 :]
    if any(path.suffix == ".tsv" for path in options.tasks):
        parser().error("BenchExec needs task definitions, not a list")
    try:
        found = tasks.find(options.tasks, options.property or tasks.PROPERTIES)
    except tasks.TaskError as error:
        parser().error(str(error))
    output = options.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    benchmark = output / "farreach.xml"
    tree = ElementTree.ElementTree(definition(found, limits(options.timeout, options.memory)))
    tree.write(benchmark, encoding="utf-8", xml_declaration=True)

    earlier = set(output.glob("*.xml.bz2"))
    tool = Path(os.environ["FARREACH"]).resolve().parent
    command = ["benchexec", str(benchmark), f"--tool-directory={tool}", f"--outputpath={output}/"]
    with tempfile.TemporaryDirectory() as scratch:
        isolation = ["--read-only-dir=/", f"--overlay-dir={scratch}", "--keep-tmp"]
        command += isolation if options.container else ["--no-container"]
        status = subprocess.run([*command, *passed_on], cwd=scratch).returncode
    results = sorted(set(output.glob("*.xml.bz2")) - earlier)
    table = ["table-generator", "--name=table", "--no-diff", f"--outputpath={output}"]
    return status or subprocess.run([*table, *results]).returncode


if __name__ == "__main__":
    sys.exit(main())
