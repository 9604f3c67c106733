"""Finds verification tasks, in SV-COMP task definitions and in lists."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
PROPERTIES = ("unreach-call", "no-overflow", "termination", "valid-memsafety", "valid-memcleanup")


@dataclass(frozen=True)
class Task:
    """One property of one program."""

    origin: Path
    source: Path
    property_file: Path
    data_model: str
    expected: str


class TaskError(Exception):
    """A path holds no tasks that can be used."""


def find(paths: Iterable[Path], properties: Iterable[str]) -> list[Task]:
    """The tasks that have an expected verdict for one of these properties."""
    tasks = [task for path in paths for task in read(path) if task.property_file.stem in properties]
    if not tasks:
        raise TaskError(f"no task has a verdict for {' or '.join(properties)}")
    return tasks


def read(path: Path) -> Iterator[Task]:
    if path.is_dir():
        for file in sorted(path.rglob("*.yml")):
            yield from read(file)
        return
    try:
        yield from read_list(path) if path.suffix == ".tsv" else read_definition(path)
    except (OSError, ValueError, KeyError, TypeError, yaml.YAMLError) as error:
        raise TaskError(f"{path}: cannot read its tasks: {error}") from error


def read_definition(path: Path) -> Iterator[Task]:
    """YAML of another kind, such as a witness, holds no task. Nor does one with several files."""
    definition = yaml.safe_load(path.read_bytes())
    if not isinstance(definition, dict) or "input_files" not in definition:
        return
    files = definition["input_files"]
    first, *others = [files] if isinstance(files, str) else files
    data_model = (definition.get("options") or {}).get("data_model", "LP64")
    for entry in definition.get("properties") or []:
        if "expected_verdict" in entry and not others:
            property_file = (path.parent / entry["property_file"]).resolve()
            expected = str(entry["expected_verdict"]).lower()
            yield Task(path, path.parent / first, property_file, data_model, expected)


def read_list(path: Path) -> Iterator[Task]:
    """Each row has a source, a property's name, a data model and a verdict, separated by tabs.

    A source is relative to the list's folder, or else to the one above. A row with further columns
    needs options that only one tool has, and is left out. `false(valid-free)` counts as `false`.
    """
    folder = path.resolve().parent
    for row in filter(str.strip, path.read_text().splitlines()):
        name, property_name, data_model, expected, *options = row.rstrip().split("\t")
        source = folder / name if (folder / name).exists() else folder.parent / name
        property_file = ROOT / "examples/properties" / f"{property_name}.prp"
        if not options:
            yield Task(path, source, property_file, data_model, expected.partition("(")[0])
